package warpbridge.internal.fit.conditional;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.Standardisation;
import warpbridge.internal.target.Target;

/**
 * Axes in which a linearly mixed density falls into independent blocks. If it does, its Hessians are block diagonal there at every
 * point. So the eigenvectors of a random contrast of Hessians, against their mean, each lie in one block (Murota and others, 2010).
 * Within a block, one axis is then turned to where the curvature varies least, which is across a curved ridge.
 */
record BlockAxes(Standardisation standardisation, BitSet[] graph) {
    /** Points at which the Hessian is taken. Their mean must be positive definite, which takes several on a curved ridge. */
    private static final int HESSIANS = 8;
    /** The step of a central difference of gradients, in deviations. */
    private static final double STEP = 3e-4;
    /** Entries below this, where the mean Hessian is the identity, are taken for the error of the differences. */
    private static final double EDGE = 0.01;

    /** Empty if the Hessians cannot be afforded, or nothing splits. */
    static Optional<BlockAxes> of(GradientSource source, Points draws, Target target, long key) {
        int d = draws.dimension();
        if (d > 200 || (long) HESSIANS * 2 * d > source.remaining() * 3 / 4) {
            return Optional.empty();
        }
        Standardisation natural = Standardisation.of(draws, null, target.logits());
        List<RealMatrix> hessians = hessians(
                source, natural, natural.forward(draws.thinned(HESSIANS).x()));
        if (hessians.size() < 3) {
            return Optional.empty();
        }
        RealMatrix mean =
                hessians.stream().reduce(RealMatrix::add).orElseThrow().scalarMultiply(1.0 / hessians.size());
        RealMatrix whitening = PrincipalAxes.power(mean, -0.5);
        SplittableRandom random = new SplittableRandom(key);
        RealMatrix contrast = hessians.stream()
                .map(h -> h.subtract(mean).scalarMultiply(random.nextGaussian()))
                .reduce(RealMatrix::add)
                .orElseThrow();
        RealMatrix vectors = whitening.multiply(
                PrincipalAxes.decomposed(whitening.multiply(contrast).multiply(whitening))
                        .getV());
        List<RealMatrix> changes = Tabulate.list(
                hessians, h -> vectors.transpose().multiply(h.subtract(mean)).multiply(vectors));
        List<int[]> blocks = blocks(changes);
        if (blocks.size() == 1 && d > 6) {
            return Optional.empty();
        }
        BitSet[] graph = Stream.generate(BitSet::new).limit(d).toArray(BitSet[]::new);
        RealMatrix turned = MatrixUtils.createRealIdentityMatrix(d);
        for (int[] block : blocks) {
            double[] across = steadiest(Tabulate.list(changes, change -> change.getSubMatrix(block, block)), random);
            int place = IntStream.range(0, block.length)
                    .boxed()
                    .max(Comparator.comparingDouble(b -> Math.abs(across[b])))
                    .orElseThrow();
            for (int b = 0; b < block.length; b++) {
                turned.setEntry(block[b], block[place], across[b]);
                Arrays.stream(block).forEach(graph[block[b]]::set);
                graph[block[b]].clear(block[b]);
            }
        }
        double[][] axes = MatrixUtils.createRealDiagonalMatrix(natural.scales())
                .multiply(vectors)
                .multiply(turned)
                .getData();
        return Optional.of(new BlockAxes(Standardisation.of(draws, axes, natural.logits()), graph));
    }

    /** Of minus log q, at those of the points where it is finite. */
    private static List<RealMatrix> hessians(GradientSource source, Standardisation natural, double[][] centres) {
        int d = centres.length;
        List<RealMatrix> hessians = new ArrayList<>();
        for (int point = 0; point < centres[0].length; point++) {
            double[][] u = new double[d][];
            for (int j = 0; j < d; j++) {
                u[j] = Points.filled(2 * d, centres[j][point]);
                u[j][j] += STEP;
                u[j][d + j] -= STEP;
            }
            double[][] x = natural.inverse(u);
            double[][] slopes = natural.gradient(x, source.at(x));
            if (GradientSample.finite(slopes).length == 2 * d) {
                RealMatrix h = MatrixUtils.createRealMatrix(Stream.of(slopes)
                        .map(row -> Tabulate.doubles(d, j -> (row[d + j] - row[j]) / (2 * STEP)))
                        .toArray(double[][]::new));
                hessians.add(h.add(h.transpose()).scalarMultiply(0.5));
            }
        }
        return hessians;
    }

    /** The connected components of the entries that vary. */
    private static List<int[]> blocks(List<RealMatrix> changes) {
        int d = changes.get(0).getRowDimension();
        int[] labels = IntStream.range(0, d).toArray();
        for (int j = 0; j < d; j++) {
            for (int k = 0; k < j; k++) {
                double squares = 0;
                for (RealMatrix change : changes) {
                    squares += Math.pow(change.getEntry(j, k), 2) / changes.size();
                }
                int from = labels[j];
                int to = squares > EDGE * EDGE ? labels[k] : from;
                Arrays.setAll(labels, c -> labels[c] == from ? to : labels[c]);
            }
        }
        return Arrays.stream(labels)
                .distinct()
                .mapToObj(label -> Points.where(d, j -> labels[j] == label))
                .toList();
    }

    /** The unit vector v with the least sum of (v' C v)^2, by Gauss-Newton from random starts. */
    private static double[] steadiest(List<RealMatrix> changes, SplittableRandom random) {
        int size = changes.get(0).getRowDimension();
        ToDoubleFunction<double[]> cost =
                v -> Tabulate.sum(changes, change -> Math.pow(LowerTriangular.dot(change.operate(v), v, size), 2));
        return Stream.generate(() -> {
                    double[] v = unit(DoubleStream.generate(random::nextGaussian)
                            .limit(size)
                            .toArray());
                    for (int step = 0; step < 40 && size > 1; step++) {
                        v = improved(v, changes);
                    }
                    return v;
                })
                .limit(8)
                .min(Comparator.comparingDouble(cost))
                .orElseThrow();
    }

    private static double[] improved(double[] v, List<RealMatrix> changes) {
        double[][] products = LowerTriangular.zero(v.length);
        double[] downhill = new double[v.length];
        for (RealMatrix change : changes) {
            // Half the derivative of v' C v on the sphere is C v - (v' C v) v.
            double[] row = change.operate(v);
            double value = LowerTriangular.dot(row, v, v.length);
            LowerTriangular.addScaled(v, -value, row);
            LowerTriangular.addScaled(row, -value / 2, downhill);
            IntStream.range(0, v.length)
                    .forEach(j -> LowerTriangular.addScaled(Arrays.copyOf(row, j + 1), row[j], products[j]));
        }
        double ridge = 1e-6 * Tabulate.sum(v.length, j -> products[j][j]) + Double.MIN_NORMAL;
        IntStream.range(0, v.length).forEach(j -> products[j][j] += ridge);
        double[] next = v.clone();
        LowerTriangular.cholesky(products)
                .ifPresent(factor -> LowerTriangular.addScaled(LowerTriangular.solve(factor, downhill), 1, next));
        return unit(next);
    }

    private static double[] unit(double[] v) {
        double length = Math.sqrt(LowerTriangular.dot(v, v, v.length));
        return Arrays.stream(v).map(value -> value / length).toArray();
    }
}
