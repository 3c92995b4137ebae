package warpbridge.internal.target;

import java.io.Serializable;
import java.util.List;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.FreePoints;
import warpbridge.internal.draws.Variable;

/** The map between the columns of the draws and free coordinates. It is all that a review of the draws needs of a model. */
public interface Coordinates extends Serializable {
    /** The parameters, in the order of a {@link Block}'s columns. */
    List<Variable> variables();

    /** A name for each free coordinate: that of the element that it mostly stands for. */
    List<String> coordinates();

    default int dimension() {
        return coordinates().size();
    }

    /** Maps draws to free coordinates. A value outside its support is an {@code InputException}. */
    FreePoints toFree(Block block);

    /** The inverse of {@link #toNatural}. It is {@link #toFree}, unless the draws come in other coordinates. */
    default FreePoints fromNatural(Block block) {
        return toFree(block);
    }

    double[][] toNatural(double[][] free);

    /** The log Jacobian of {@link #toNatural}. */
    double[] logJacobian(double[][] free);

    /** Whether every Stan version and PyMC share this Jacobian up to a constant, as they do for plain bounds. */
    boolean hasUsualJacobian();
}
