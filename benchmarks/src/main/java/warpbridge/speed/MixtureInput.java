package warpbridge.speed;

import java.io.Serializable;
import java.nio.DoubleBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.proposal.BaseDensity;
import warpbridge.internal.proposal.Component;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Scale;

/** The draws and the starting mixture that {@code inputs.py} wrote. */
record MixtureInput(String folder, int dimension, boolean full) implements Serializable {
    /** A component in the form that every library can give and take. */
    record Normal(double weight, double[] mean, double[][] covariance) {
        static double[] flatten(Stream<Normal> mixture) {
            return mixture.flatMap(normal -> Stream.concat(
                            Stream.of(new double[] {normal.weight}, normal.mean), Arrays.stream(normal.covariance)))
                    .flatMapToDouble(Arrays::stream)
                    .toArray();
        }
    }

    int size() {
        return draws().capacity() / dimension;
    }

    double[][] rows(int from, int to) {
        return Doubles.rows(draws(), from, to, dimension);
    }

    private DoubleBuffer draws() {
        return Doubles.map(Path.of(folder, "draws"));
    }

    /** The draws in slices, as the estimator holds them. */
    List<Points> points(int from, int to) {
        double[][] rows = rows(from, to);
        double[][] x = new double[dimension][];
        Arrays.setAll(x, j -> Arrays.stream(rows).mapToDouble(row -> row[j]).toArray());
        return Points.of(x).slices();
    }

    List<Normal> start() {
        DoubleBuffer values = Doubles.map(Path.of(folder, "start"));
        List<Normal> start = new ArrayList<>();
        while (values.hasRemaining()) {
            Normal normal = new Normal(values.get(), new double[dimension], new double[dimension][dimension]);
            values.get(normal.mean);
            Arrays.stream(normal.covariance).forEach(values::get);
            start.add(normal);
        }
        return start;
    }

    void replaceStart(double[] flattened) {
        Doubles.write(Path.of(folder, "start"), flattened);
    }

    Mixture mixture() {
        return new Mixture(
                BaseDensity.normal(dimension),
                start().stream().map(this::component).toList());
    }

    private Component component(Normal normal) {
        double[][] factor = LowerTriangular.cholesky(normal.covariance).orElseThrow();
        Scale scale = full ? Scale.full(factor) : Scale.diagonal(diagonal(factor));
        return new Component(normal.weight, normal.mean, scale);
    }

    private static double[] diagonal(double[][] matrix) {
        return IntStream.range(0, matrix.length).mapToDouble(j -> matrix[j][j]).toArray();
    }
}
