package warpbridge.internal.estimate;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.BinaryArrays;
import warpbridge.internal.engine.StageKey;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.neighbour.NotReached;
import warpbridge.internal.neighbour.WalkingChains;
import warpbridge.internal.target.FreeTarget;
import warpbridge.internal.target.Target;
import warpbridge.internal.verdict.ErrorBudget;
import warpbridge.run.Method;
import warpbridge.run.Settings;
import warpbridge.run.Verdict;

/**
 * A density near one whose draws are known, with its constant. Chains walk to it along a family of densities, and the usual
 * estimator bridges their draws.
 *
 * @param name is that of its checkpoints and its random numbers
 */
public record Neighbour(String name, Target target, Points draws, Estimation.Solved solved) {
    /** Draws of each chain. Those that fit the warp then number a few more than the 320 gradients that it takes. */
    private static final int DRAWS = 32;

    /** While the draws are what keeps the error up, the chains go on and give twice as many, in up to this many tries. */
    private static final int TRIES = 3;

    /** Above this loss, the misses on curved slices were two to three times their errors. */
    private static final double POOR_FIT = 3;

    /** Unless the user has set the target error, it may take this many evaluations, and this many more for each coordinate, or a tenth as many more with a gradient. */
    private static final long USUAL_CAP = 100_000;

    private static final long DIFFERENCES = 1000;

    /**
     * The way to a neighbour.
     *
     * @param family of densities from 0 to 1, which is the neighbour
     * @param known draws of the first, or nearly
     * @param start a fit in the same coordinates
     */
    public record Path(DoubleFunction<FreeTarget> family, Points known, boolean ownGradient, Optional<Fit> start) {}

    /**
     * @param settings of its estimate, with the error that is wanted
     * @param insists whether to go on to that error, whatever it costs
     */
    public static Neighbour solve(String name, Path path, Settings settings, boolean insists, RunState run) {
        FreeTarget target = path.family.apply(1);
        Neighbour found = null;
        for (int tried = 0; tried < TRIES && (found == null || found.needsDraws(settings)); tried++) {
            String own = name + "-try" + tried;
            Path onward = found == null ? path : new Path(share -> target, found.draws, path.ownGradient, path.start);
            double[][][] chains = chains(own, onward, DRAWS << tried, settings.seed(), run);
            long cap = Math.min(run.log().left(), insists ? Long.MAX_VALUE : usualCap(target));
            if (cap < 2L * WalkingChains.CHAINS * DRAWS) {
                throw new NotReached("--max-evaluations leaves too few evaluations to bridge it");
            }
            // A named method does not anneal. More draws are the cheaper remedy for a poor fit, so they come first.
            Settings way = tried + 1 < TRIES ? settings.withMethod(Method.STOCHASTIC_WARP_U) : settings;
            Estimation estimation = Estimation.ofOwnChains(
                    own, chains, target, cap > Long.MAX_VALUE / 2 ? way : way.withMaxEvaluations(cap), run.context());
            found = new Neighbour(own, target, estimation.draws(), estimation.solve(path.start));
            run.log().count(found.solved.result().details());
        }
        return found;
    }

    public static long usualCap(Target target) {
        return USUAL_CAP + DIFFERENCES * target.dimension() / (target.hasGradient() ? 10 : 1);
    }

    private boolean needsDraws(Settings settings) {
        return isUnreliable()
                || solved.fit().loss().orElse(0) > POOR_FIT
                || solved.result().assessment().error().parts().getOrDefault(ErrorBudget.Part.DRAWS, 0.0)
                        > 3 * settings.targetError().orElseThrow();
    }

    public boolean isUnreliable() {
        return solved.result().headline().verdict() == Verdict.UNRELIABLE;
    }

    /** They are stored as the rows of each chain in turn, after a row with the count of evaluations. */
    private static double[][][] chains(String name, Path path, int count, long seed, RunState run) {
        Supplier<double[][]> sample = () -> {
            WalkingChains chains = new WalkingChains(
                    path.known, path.ownGradient, run.tasks(), run.log().left(), RandomKeys.of(seed, name));
            FreeTarget target = path.family.apply(1);
            chains.walk(path.family);
            // What was slow to warm up is curved, and takes more draws to fit.
            int transitions = chains.warmUp(target);
            double[][][] drawn = chains.sample(target, Math.max(count, transitions));
            return Stream.concat(
                            Stream.<double[]>of(new double[] {chains.evaluations()}),
                            Stream.of(drawn).flatMap(Stream::of))
                    .toArray(double[][]::new);
        };
        double[][] rows = run.log()
                .run(
                        "sample a neighbour",
                        () -> run.context()
                                .checkpoints()
                                .resumed(
                                        new StageKey(name, StageKey.Kind.CHAINS, 0, 0, ""),
                                        bytes -> Optional.of(BinaryArrays.rows(bytes)),
                                        sample,
                                        BinaryArrays::bytes),
                        stored -> (long) stored[0][0]);
        run.log().countGradients(path.ownGradient ? (long) rows[0][0] : 0);
        int d = path.known.dimension();
        return IntStream.range(0, WalkingChains.CHAINS)
                .mapToObj(chain -> Arrays.copyOfRange(rows, 1 + chain * d, 1 + (chain + 1) * d))
                .toArray(double[][][]::new);
    }
}
