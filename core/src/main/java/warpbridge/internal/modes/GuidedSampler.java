package warpbridge.internal.modes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.BaseDensity;
import warpbridge.internal.proposal.Component;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.target.Target;

/**
 * Turns the modes of a search into a mixture that covers them, by rounds of {@link GuidedChain}s with a refit after
 * each. In the first rounds every mode has chains of its own, which stay there: a component that is still too narrow
 * makes its mode look light, and free chains would leave it for good. In the later rounds the chains move between modes.
 */
public final class GuidedSampler {
    /** The base is a t with a share of Cauchy, so that q / g is bounded in any tail as heavy as that. */
    private static final double DEGREES = 4;

    private static final double CAUCHY_SHARE = 0.15;
    private static final int ROUNDS_WITHIN_MODES = 6;
    private static final int FREE_ROUNDS = 4;
    /** Two for each half of {@link ComponentUpdate}. */
    private static final int CHAINS_A_COMPONENT = 4;

    private static final int FEWEST_CHAINS = 64;
    /** The most evaluations of all rounds. */
    private static final long MOST_EVALUATIONS = 2_000_000;
    /** Chains that step together, so that the model gets blocks of points. */
    private static final int TEAM = 32;
    /** Draws that a chain keeps of one round, at most. */
    private static final int KEPT = 200;

    private final Target target;
    private final Engine engine;
    private final long key;
    private Mixture mixture;
    private List<double[]> positions;
    private List<Points> draws;
    private int rounds;
    private long evaluations;

    private GuidedSampler(Target target, Modes modes, long key, Engine engine) {
        this.target = target;
        this.engine = engine;
        this.key = key;
        mixture = new Mixture(new BaseDensity(target.dimension(), DEGREES, CAUCHY_SHARE), modes.components()).asFull();
        int each = Math.max(CHAINS_A_COMPONENT, FEWEST_CHAINS / mixture.size() / 2 * 2);
        positions = Tabulate.list(
                each * mixture.size(), chain -> mixture.component(chain / each).centre());
    }

    /** {@code allowance} is a cap on evaluations. */
    public static GuidedSampler adapted(Target target, Modes modes, long allowance, long key, Engine engine) {
        GuidedSampler sampler = new GuidedSampler(target, modes, key, engine);
        long affordable =
                Math.min(allowance, MOST_EVALUATIONS) / (ROUNDS_WITHIN_MODES + FREE_ROUNDS) / sampler.positions.size()
                        - 1;
        // A random walk takes about 3d steps for each effective draw.
        int steps = (int) Math.max(1, Math.min(50 + 30L * target.dimension(), affordable));
        for (int round = 0; round < ROUNDS_WITHIN_MODES + FREE_ROUNDS; round++) {
            boolean free = round >= ROUNDS_WITHIN_MODES;
            sampler.run(free ? Moves.ALL : Moves.WITHIN_MODE, steps, Math.min(steps, KEPT));
            sampler.refit(free);
            if (!free) {
                sampler.returnToPeaks(modes.components());
            }
        }
        return sampler;
    }

    public Mixture mixture() {
        return mixture;
    }

    /** The draws of the last round, with log q. */
    public Points draws() {
        return Points.join(draws);
    }

    public long evaluations() {
        return evaluations;
    }

    /** Runs some of the chains on, with the mixture now fixed, and returns {@code kept} evenly spaced draws of each. */
    public List<Points> sample(int chains, int steps, int kept) {
        List<double[]> all = positions;
        positions = Tabulate.list(chains, chain -> all.get(chain * all.size() / chains));
        run(Moves.ALL, steps, kept);
        return draws;
    }

    private void run(Moves moves, int steps, int kept) {
        draws = ChainBatches.run(
                engine,
                positions.size(),
                TEAM,
                new Round(target, mixture, moves, positions, steps, kept, RandomKeys.at(key, rounds++)));
        evaluations += (steps + 1L) * positions.size();
        positions = Tabulate.list(draws, chain -> Tabulate.doubles(chain.x(), row -> row[row.length - 1]));
    }

    /**
     * Starts all of a mode's chains from points of the one that stayed nearest its peak. A chain that has strayed into another
     * mode's tail would otherwise pull the component after it, round by round.
     */
    private void returnToPeaks(List<Component> peaks) {
        int each = positions.size() / peaks.size();
        List<double[]> starts = new ArrayList<>();
        for (int k = 0; k < peaks.size(); k++) {
            Component peak = peaks.get(k);
            double[][] nearest = draws.subList(k * each, (k + 1) * each).stream()
                    .map(chain -> Points.transposed(chain.x()))
                    .min(Comparator.comparingDouble(rows -> meanLogDistance(peak, rows)))
                    .orElseThrow();
            IntStream.range(0, each).forEach(i -> starts.add(nearest[nearest.length - 1 - i * nearest.length / each]));
        }
        positions = starts;
    }

    private static double meanLogDistance(Component peak, double[][] rows) {
        return Arrays.stream(rows)
                .mapToDouble(x -> Math.log1p(MathArrays.safeNorm(GuidedChain.whitened(peak, x))))
                .average()
                .orElseThrow();
    }

    /** Half of the weight is spread evenly, so that a mode is proposed however light it looks so far. */
    private void refit(boolean free) {
        List<Component> fitted = ComponentUpdate.of(mixture, draws, free);
        double mean = fitted.stream().mapToDouble(Component::weight).average().orElseThrow();
        mixture = new Mixture(
                mixture.base(), Tabulate.list(fitted, c -> c.withWeight(free && mean > 0 ? c.weight() + mean : 1)));
    }

    private record Round(
            Target target, Mixture mixture, Moves moves, List<double[]> starts, int steps, int kept, long key)
            implements ChainBatches.Team<Points> {
        @Override
        public List<Points> run(int[] members) {
            List<SplittableRandom> randoms = Arrays.stream(members)
                    .mapToObj(m -> new SplittableRandom(RandomKeys.at(key, m)))
                    .toList();
            List<GuidedChain> chains = Tabulate.list(randoms, random -> new GuidedChain(mixture, moves, random));
            IntStream.range(0, members.length).forEach(i -> chains.get(i).propose(starts.get(members[i])));
            GuidedChain.evaluate(chains, target);
            chains.forEach(GuidedChain::accept);
            double[][][] rows = new double[members.length][kept][];
            double[][] logQ = new double[members.length][kept];
            for (int step = 0; step < steps; step++) {
                for (int i = 0; i < members.length; i++) {
                    chains.get(i).propose(randoms.get(i).nextDouble());
                }
                GuidedChain.evaluate(chains, target);
                int slot = (int) ((long) step * kept / steps);
                for (int i = 0; i < members.length; i++) {
                    GuidedChain chain = chains.get(i);
                    if (randoms.get(i).nextDouble() < Math.exp(chain.logAcceptance())) {
                        chain.accept();
                    }
                    rows[i][slot] = chain.x();
                    logQ[i][slot] = chain.logQ();
                }
            }
            List<Points> draws = new ArrayList<>();
            for (int i = 0; i < members.length; i++) {
                double[][] x = Points.transposed(rows[i]);
                draws.add(Points.of(x).with(x, logQ[i]));
            }
            return draws;
        }
    }
}
