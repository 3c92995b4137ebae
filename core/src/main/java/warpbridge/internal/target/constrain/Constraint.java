package warpbridge.internal.target.constrain;

import java.io.Serializable;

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

    /** Whether Stan, PyMC and NumPyro use this very Jacobian. */
    default boolean usual() {
        return false;
    }

    /** Whether the map has a cut, which {@link #centredOn} can move away from the draws. */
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
