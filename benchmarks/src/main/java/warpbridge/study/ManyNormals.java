package warpbridge.study;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Checkpoints;
import warpbridge.internal.engine.Context;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.engine.Part;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.engine.StageKey;
import warpbridge.internal.estimate.Estimator;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Sobol;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.proposal.BaseDensity;
import warpbridge.internal.proposal.Component;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Scale;
import warpbridge.internal.target.ModelTarget;
import warpbridge.internal.target.Target;
import warpbridge.model.BlockLogDensity;
import warpbridge.model.Data;
import warpbridge.model.Model;
import warpbridge.run.Progress;
import warpbridge.run.Result;
import warpbridge.run.Settings;

/**
 * The error with and without EM on more draws than the driver holds, on exact draws of a mixture of correlated normals.
 * Arguments: the components, the dimension, the draws, and optionally a cap on evaluations. The two runs share the
 * driver's fit.
 */
public final class ManyNormals {
    private static final int BLOCK = 4096;
    private static final String ROUNDS = "main-rounds-1";

    private ManyNormals() {}

    public static void main(String[] arguments) {
        Mixture mixture = mixture(Integer.parseInt(arguments[0]), Integer.parseInt(arguments[1]));
        DrawSource draws = new Generated(mixture, (int) (Double.parseDouble(arguments[2]) / BLOCK));
        Settings settings = arguments.length > 3
                ? Settings.defaults().withMaxEvaluations((long) Double.parseDouble(arguments[3]))
                : Settings.defaults();
        BlockLogDensity density = points -> Points.of(points.values("x")).slices().stream()
                .flatMapToDouble(slice -> Arrays.stream(mixture.at(slice.x()).logDensity()))
                .toArray();
        Target target = ModelTarget.of(Model.of("vector[" + mixture.dimension() + "] x;", density), Data.empty());

        Saved saved = new Saved(new ConcurrentHashMap<>(Map.of(ROUNDS, new byte[] {0})));
        System.out.println("fit,miss,standard_error,components,verdict,seconds by stage");
        for (String fit : List.of("driver", "continued")) {
            TypedResult result =
                    Estimator.estimate(draws, target, settings, new Context(new LocalEngine(), Progress.SILENT, saved));
            Result headline = result.headline();
            System.out.printf(
                    Locale.ROOT,
                    "%s,%.2g,%.2g,%d,%s,%s%n",
                    fit,
                    headline.estimate(),
                    headline.standardError(),
                    headline.components(),
                    headline.verdict(),
                    result.details().get(Details.STAGES).stream()
                            .map(stage -> stage.name() + " " + Math.round(stage.seconds()))
                            .collect(Collectors.joining("; ")));
            saved.stages.remove(ROUNDS);
        }
    }

    /** Centres that are N(0, 4) in each coordinate, unequal weights, and a random Cholesky factor for each. */
    private static Mixture mixture(int size, int dimension) {
        Random random = new Random(1);
        List<Component> components = new ArrayList<>();
        for (int k = 0; k < size; k++) {
            double[][] factor = LowerTriangular.zero(dimension);
            for (double[] row : factor) {
                Arrays.setAll(
                        row,
                        c -> c == row.length - 1
                                ? 0.5 + random.nextDouble()
                                : random.nextGaussian() / Math.sqrt(dimension));
            }
            double[] centre = new double[dimension];
            Arrays.setAll(centre, j -> 2 * random.nextGaussian());
            components.add(new Component(1 + random.nextDouble(), centre, Scale.full(factor)));
        }
        return new Mixture(BaseDensity.normal(dimension), components);
    }

    /** One chain of independent draws, each block of which is made when it is scanned. */
    private record Generated(Mixture mixture, int count) implements DrawSource {
        @Override
        public Layout layout() {
            return new Layout(new long[] {(long) count * BLOCK}, Layout.Order.CHAINS, false, Layout.Recorded.NOTHING);
        }

        @Override
        public Partitioned<Block> blocks(Wanted wanted) {
            return new LocalEngine()
                    .distribute(LongStream.range(0, count)
                            .map(block -> block * BLOCK)
                            .filter(from -> wanted.any(from, from + BLOCK))
                            .<Part<Block>>mapToObj(from -> action -> action.accept(block(from)))
                            .toList());
        }

        private Block block(long from) {
            double[][] z = Sobol.independentPoints(1, mixture.dimension(), from, BLOCK);
            Stream.of(z).forEach(row -> Kernels.best().normalQuantiles(row, BLOCK));
            int[] picked = new int[BLOCK];
            Arrays.setAll(picked, i -> mixture.pick(RandomKeys.uniform(2, from + i)));
            return new Block(0, from, mixture.fromBase(z, picked), null, null, i -> "draw " + (from + i));
        }
    }

    private record Saved(Map<String, byte[]> stages) implements Checkpoints {
        @Override
        public <T> Optional<T> load(StageKey stage, Function<byte[], Optional<T>> read) {
            return Optional.ofNullable(stages.get(stage.name())).flatMap(read);
        }

        @Override
        public void save(StageKey stage, Supplier<byte[]> content) {
            String name = stage.name();
            stages.put(name, content.get());
        }
    }
}
