package warpbridge.internal.target.constrain;

import java.io.Serializable;
import java.util.stream.IntStream;

/**
 * A smooth one-to-one map from R^d onto the values of one of Stan's types, with the Jacobian of Stan's measure on it.
 * Its free coordinates start at {@code from}, and its elements at {@code at}.
 */
public interface Constraint extends Serializable {
    /** The number of elements. */
    int size();

    /** For each free coordinate, the element that it mostly stands for. */
    default int[] elements() {
        return range(0, size());
    }

    void toNatural(MappedPoint point, int from, int at);

    /** Also repairs rounded elements in place, so that later bounds see the repaired values. */
    void toFree(MappedPoint point, int from, int at);

    /** The elements of earlier parameters that its bounds or its scale depend on. */
    default IntStream inputs() {
        return IntStream.empty();
    }

    /** Sets its part of {@code gradient}: that of slopes . elements + log Jacobian, by its free coordinates. */
    default void freeGradient(MappedPoint point, int from, int at, double[] slopes, double[] gradient) {
        for (int j = elements().length - 1; j >= 0; j--) {
            gradient[from + j] = derivative(point, from, at, slopes, point.free, from + j, 1);
        }
    }

    /**
     * The derivative of slopes . elements + log Jacobian by one of the point's values, by a central difference of the map
     * alone. The step is near the cube root of the precision, times the value's {@code scale}.
     */
    default double derivative(
            MappedPoint point, int from, int at, double[] slopes, double[] values, int index, double scale) {
        double centre = values[index];
        double step = 1e-5 * scale;
        double[] before = new double[size()];
        values[index] = centre - step;
        point.logJacobian = 0;
        toNatural(point, from, at);
        System.arraycopy(point.natural, at, before, 0, before.length);
        values[index] = centre + step;
        point.logJacobian = -point.logJacobian;
        toNatural(point, from, at);
        double change = point.logJacobian;
        for (int i = 0; i < before.length; i++) {
            change += slopes[at + i] * (point.natural[at + i] - before[i]);
        }
        values[index] = centre;
        return change / (2 * step);
    }

    /** Whether Stan, PyMC and NumPyro use this very Jacobian. */
    default boolean usual() {
        return false;
    }

    /** Whether {@link #centredOn} may change the map: to move a cut away from the draws, or to drop distant bounds. */
    default boolean hasCut() {
        return false;
    }

    default Constraint centredOn(double[][] columns, int at) {
        return this;
    }

    /** The elements from {@code first} up to but not including {@code end}. */
    static int[] range(int first, int end) {
        int[] range = new int[end - first];
        for (int i = 0; i < range.length; i++) {
            range[i] = first + i;
        }
        return range;
    }
}
