package warpbridge.model;

/**
 * The parameters' values by name, always strictly inside their constraints. The arrays are filled again for the next
 * point, so a model may change them but must not keep them.
 */
public interface Point {
    /** The value of a scalar parameter. */
    double real(String name);

    /** A parameter with one index: a vector, a simplex, an array of reals. */
    double[] vector(String name);

    /** A parameter with two indices, by rows: a matrix, or an array of vectors. */
    double[][] matrix(String name);

    /** A parameter with three indices, such as an array of matrices. */
    double[][][] matrices(String name);

    /** The elements of a parameter of any shape, with the last index varying fastest. */
    double[] values(String name);
}
