package warpbridge.internal.target;

import java.io.Serializable;
import java.util.List;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.FreePoints;
import warpbridge.internal.draws.Variable;
import warpbridge.run.Warning;

/**
 * A model as the estimator sees it: a density on all of R^d. Points are given as {@code [coordinate][point]}, and are
 * never changed. Several threads call one instance at once. Faults are thrown as {@code InputException}.
 */
public interface Target extends Serializable {
    /** The parameters, in the order of a {@link Block}'s columns. */
    List<Variable> variables();

    /** A name for each free coordinate: that of the element that it mostly stands for. */
    List<String> coordinates();

    default int dimension() {
        return coordinates().size();
    }

    /** Maps draws to free coordinates, without evaluating the density. A value outside its support is a fault. */
    FreePoints toFree(Block block);

    /** The inverse of {@link #toNatural}. It is {@link #toFree}, unless the draws come in other coordinates. */
    default FreePoints fromNatural(Block block) {
        return toFree(block);
    }

    double[][] toNatural(double[][] free);

    /** Log q plus the log Jacobian at each point: one evaluation each. Minus infinity is legal; NaN is a fault. */
    double[] logDensity(double[][] free);

    /** The same density, except that it is zero where the model fails. A search needs that, since it tries wild points. */
    default Target lenient() {
        return this;
    }

    /** Whether the model itself gives {@link #gradient}. */
    default boolean hasGradient() {
        return false;
    }

    /** Each point with {@link #logDensity} and its gradient, at one evaluation. Where the model fails, both are NaN. */
    default Gradients gradient(double[][] free) {
        throw new UnsupportedOperationException("the model has no gradient");
    }

    /** What the model itself shows to be amiss, such as an improper prior. Every result carries these. */
    default List<Warning> warnings() {
        return List.of();
    }

    /** The log Jacobian alone, which costs no evaluation. */
    double[] logJacobian(double[][] free);

    /** Whether every Stan version and PyMC share this Jacobian up to a constant, as they do for plain bounds. */
    boolean hasUsualJacobian();
}
