package warpbridge.model;

/**
 * Many points' values by name, always strictly inside their constraints. The last index of every array counts the
 * points, so a plain loop over it is one that Java can vectorise. Each call returns new arrays, which the model may change.
 */
public interface PointBlock {
    /** The number of points. It differs from call to call, and may be 1. */
    int size();

    /** A parameter with no index. */
    double[] real(String name);

    /** A parameter of any shape as {@code [element][point]}, with the parameter's last index varying fastest. */
    double[][] values(String name);
}
