package warpbridge.internal.prior;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.engine.Context;
import warpbridge.internal.estimate.RunState;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.neighbour.Neighbour;
import warpbridge.internal.neighbour.NotReached;
import warpbridge.internal.target.CoordinateMap;
import warpbridge.internal.target.Evaluations;
import warpbridge.internal.target.FreeTarget;
import warpbridge.internal.target.Target;
import warpbridge.internal.target.TemperedTarget;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.run.Verdict;

/** A model's prior, as the driver integrates it. Its evaluations are not the density's, so they have a bound of their own. */
public final class Prior {
    /** Evaluations, and numbers in all of them, after which an integral is given up. Either takes some seconds. */
    private static final long MOST_EVALUATIONS = 3_000_000;

    private static final long MOST_VALUES = 400_000_000;

    /** The error of a block that is sampled. */
    private static final double SAMPLED_ERROR = 0.001;

    private final Target target;
    private final Points draws;
    private final long seed;
    private final AtomicLong evaluations = new AtomicLong();
    private final Map<Integer, CoordinateMap> maps = new HashMap<>();
    private final Target model;
    private PriorBlocks blocks;

    private Prior(Target model, Target prior, Points draws, long seed) {
        this.model = model;
        this.draws = draws.resampled(400);
        this.seed = seed;
        target = new Counted(prior, evaluations, Math.min(MOST_EVALUATIONS, MOST_VALUES / prior.dimension()));
    }

    /** Empty if the model does not give its prior. */
    public static Optional<Prior> of(Target model, Points draws, long seed) {
        return model.prior().map(prior -> new Prior(model, prior, draws, seed));
    }

    private record Counted(Target whole, AtomicLong count, long most) implements FreeTarget {
        @Override
        public List<String> coordinates() {
            return whole.coordinates();
        }

        @Override
        public boolean hasGradient() {
            return whole.hasGradient();
        }

        @Override
        public Evaluations evaluate(double[][] free, boolean withGradient) {
            if (count.addAndGet(free[0].length) > most) {
                throw new NotReached("integrating the prior would take over " + most + " evaluations of it");
            }
            return whole.evaluate(free, withGradient);
        }
    }

    public Target target() {
        return target;
    }

    /** Some of the posterior's draws. The first is the anchor, at which coordinates are held. */
    public Points draws() {
        return draws;
    }

    /** The evaluations that some work takes, which then no longer count toward the bound. */
    public long spent() {
        return evaluations.getAndSet(0);
    }

    public PriorBlocks blocks() {
        blocks = blocks == null ? blocksOf(target, draws, this::map) : blocks;
        return blocks;
    }

    /** The blocks of a density that is derived from this prior. */
    public PriorBlocks blocksOf(Target derived, Points points, IntFunction<CoordinateMap> coordinateMaps) {
        return new PriorBlocks(derived, points, coordinateMaps, this::sampled);
    }

    /** The map of the first parameter that the coordinate moves. One that is not known is taken to saturate soon. */
    public CoordinateMap map(int coordinate) {
        return maps.computeIfAbsent(coordinate, j -> {
            double[][] x = Points.repeated(Points.point(draws.x(), 0), CoordinateMap.PROBES.length);
            LowerTriangular.addScaled(CoordinateMap.PROBES, 1, x[j]);
            return Stream.of(model.toParameters(x))
                    .filter(values -> values[0] != values[1])
                    .findFirst()
                    .flatMap(values -> CoordinateMap.of(x[j][0], values))
                    .orElse(CoordinateMap.TANH);
        });
    }

    /** Chains walk to the block from a normal about the posterior's draws. */
    private PriorMass sampled(FreeTarget block, Points start) {
        Settings settings = Settings.defaults().withSeed(seed).withTargetError(SAMPLED_ERROR);
        Target near = new Near(block.coordinates(), Tabulate.doubles(start.x(), StatUtils::mean), start.deviations());
        Neighbour.Path path = new Neighbour.Path(
                power -> new TemperedTarget(near, block, power), start, block.hasGradient(), Optional.empty());
        Result result = Neighbour.solve("prior", path, settings, false, new RunState(Context.local(), settings))
                .solved()
                .result()
                .headline();
        if (result.verdict() == Verdict.UNRELIABLE) {
            throw new NotReached("the prior of " + String.join(", ", Variable.namesOf(block.coordinates()))
                    + " could not be sampled well enough to bridge, and may be improper");
        }
        return new PriorMass(result.estimate(), result.standardError(), List.of());
    }

    private record Near(List<String> coordinates, double[] means, double[] deviations) implements FreeTarget {
        @Override
        public boolean hasGradient() {
            return true;
        }

        @Override
        public Evaluations evaluate(double[][] free, boolean withGradient) {
            double[][] slopes = Tabulate.rows(
                    free.length, j -> Tabulate.doubles(free[j], x -> (means[j] - x) / deviations[j] / deviations[j]));
            return new Evaluations(
                    Tabulate.doubles(
                            free[0].length,
                            i -> Tabulate.sum(free.length, j -> slopes[j][i] * (free[j][i] - means[j]) / 2)),
                    withGradient ? slopes : new double[0][],
                    Map.of());
        }
    }
}
