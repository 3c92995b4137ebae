package warpbridge.internal.prior;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.neighbour.NotReached;
import warpbridge.internal.target.CoordinateMap;
import warpbridge.internal.target.Evaluations;
import warpbridge.internal.target.FreeTarget;
import warpbridge.internal.target.Target;

/** A model's prior, as the driver integrates it. Its evaluations are not the density's, so they have a bound of their own. */
public final class Prior {
    /** Evaluations, and numbers in all of them, after which an integral is given up. Either takes some seconds. */
    private static final long MOST_EVALUATIONS = 3_000_000;

    private static final long MOST_VALUES = 400_000_000;

    private final Target target;
    private final Points draws;
    private final PriorBlocks.Sampler sampler;
    private final AtomicLong evaluations = new AtomicLong();
    private final Map<Integer, Probed> probed = new HashMap<>();
    private final Target model;
    private PriorBlocks blocks;

    private Prior(Target model, Target prior, Points draws, PriorBlocks.Sampler sampler) {
        this.model = model;
        this.draws = draws.resampled(400);
        this.sampler = sampler;
        target = new Counted(
                prior, model.coordinates(), evaluations, Math.min(MOST_EVALUATIONS, MOST_VALUES / prior.dimension()));
    }

    /** Empty if the model does not give its prior. */
    public static Optional<Prior> of(Target model, Points draws, PriorBlocks.Sampler sampler) {
        return model.prior().map(prior -> new Prior(model, prior, draws, sampler));
    }

    /** @param coordinates the model's, since a host may name those of its prior in its own way */
    private record Counted(Target whole, List<String> coordinates, AtomicLong count, long most) implements FreeTarget {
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
        return new PriorBlocks(derived, points, coordinateMaps, sampler);
    }

    /** The first of the model's parameters that a coordinate moves. */
    public int parameter(int coordinate) {
        return probed(coordinate).parameter;
    }

    /** That parameter's map. One that is not known is taken to saturate soon. */
    public CoordinateMap map(int coordinate) {
        return probed(coordinate).map;
    }

    private record Probed(int parameter, CoordinateMap map) {}

    private Probed probed(int coordinate) {
        return probed.computeIfAbsent(coordinate, j -> {
            double[][] x = Points.repeated(Points.point(draws.x(), 0), CoordinateMap.PROBES.length);
            x[j] = CoordinateMap.PROBES;
            double[][] values = model.toParameters(x);
            int first = IntStream.range(0, values.length)
                    .filter(k -> values[k][0] != values[k][1])
                    .findFirst()
                    .orElse(0);
            return new Probed(first, CoordinateMap.of(0, values[first]).orElse(CoordinateMap.TANH));
        });
    }

    /** The integral of a block that has no structure to use. */
    public PriorMass sampled(FreeTarget block, Points start) {
        return sampler.integrate(block, start);
    }
}
