package warpbridge.study;

import java.util.Arrays;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.QRDecomposition;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.target.ModelTarget;
import warpbridge.internal.target.Target;
import warpbridge.model.Data;
import warpbridge.model.Functions;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;

/**
 * A density whose draws are a function of standard normal values. Making those an AR(1) series gives chains with the
 * right distribution and a known lag-one correlation.
 *
 * @param map may return null to reject a point
 */
record Exact(
        String name, double truth, String parameters, LogDensity density, int normals, UnaryOperator<double[]> map) {
    Target target() {
        return ModelTarget.of(Model.of(parameters, density), Data.empty());
    }

    /** Sets of four chains. */
    Case inSetsOf(int draws, double correlation) {
        return new Simulated(name, truth, target(), set -> {
            RandomGenerator random =
                    new SplittableRandom(RandomKeys.at(RandomKeys.of(set, name), (long) (100 * correlation)));
            return Stream.generate(() -> chain(random, draws / 4, correlation))
                    .limit(4)
                    .toArray(double[][][]::new);
        });
    }

    double[][] chain(RandomGenerator random, int length, double correlation) {
        double[] z = DoubleStream.generate(random::nextGaussian).limit(normals).toArray();
        double innovation = Math.sqrt(1 - correlation * correlation);
        double[][] rows = new double[length][];
        for (int i = 0; i < length; i++) {
            while (rows[i] == null) {
                Arrays.setAll(z, j -> correlation * z[j] + innovation * random.nextGaussian());
                rows[i] = map.apply(z.clone());
            }
        }
        return Points.transposed(rows);
    }

    static double uniform(double normal) {
        return Math.exp(Functions.logPhi(normal));
    }

    /** A fixed random rotation. */
    static double[][] rotation(int d, long seed) {
        Random random = new Random(seed);
        double[][] matrix = new double[d][];
        Arrays.setAll(
                matrix,
                j -> DoubleStream.generate(random::nextGaussian).limit(d).toArray());
        return new QRDecomposition(MatrixUtils.createRealMatrix(matrix)).getQ().getData();
    }

    static double[] times(double[][] matrix, double[] vector) {
        double[] out = new double[matrix.length];
        Arrays.setAll(out, j -> Functions.dot(matrix[j], vector));
        return out;
    }
}
