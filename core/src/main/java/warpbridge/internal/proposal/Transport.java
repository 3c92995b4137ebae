package warpbridge.internal.proposal;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;

/** A one-to-one map y = T(x) that takes the draws closer to a shape that a mixture fits. It keeps the constant c. */
public interface Transport extends Serializable {

    /** Mapped points, with log |dy/dx| at each, whichever way they went. */
    record Mapped(double[][] points, double[] logJacobian) {}

    Mapped forward(double[][] x);

    Mapped inverse(double[][] y);

    /** How many coordinates it moves. */
    int size();

    /**
     * Whether it was fitted to the gradient of log q, and takes q to a standard normal by itself. Its tails then reach where no
     * draw went, by extrapolation, and it gives {@link #ratioGradient}.
     */
    default boolean followsGradient() {
        return false;
    }

    /**
     * The gradient of l = log q - log g in the new coordinates z. Zeros are a valid answer: they cost precision only.
     *
     * @param x the images of z
     * @param byX the gradient of log q there
     */
    default double[][] ratioGradient(double[][] z, double[][] x, double[][] byX) {
        return new double[z.length][z[0].length];
    }

    /** Its dependence graph, if it has one: the coordinates in order, each with those that its map reads. */
    default List<Conditional> conditionals() {
        return List.of();
    }

    /** For each coordinate, how many others depend on it. */
    default int[] children() {
        int[] children = new int[conditionals().size()];
        conditionals()
                .forEach(conditional -> Arrays.stream(conditional.parents()).forEach(k -> children[k]++));
        return children;
    }

    /** Whether it works along other axes than the model's coordinates. */
    default boolean isRotated() {
        return false;
    }

    /** Its entries in {@code mixture.json}. {@link MixtureFile} lists the readers. */
    Map<String, Object> stored(List<String> coordinates);

    /** The same points in the new coordinates, with log q as a density in those: log q(x) - log |dy/dx|. */
    default Points forward(Points points) {
        if (size() == 0) {
            return points;
        }
        Mapped mapped = forward(points.x());
        double[] logQ = points.logQ().clone();
        LowerTriangular.addScaled(mapped.logJacobian, -1, logQ);
        return points.with(mapped.points, logQ);
    }
}
