package warpbridge.internal.target;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import warpbridge.internal.draws.Variable;
import warpbridge.model.Data;
import warpbridge.run.Warning;

/**
 * Log q on the scale of the declared parameters, wherever it is computed. Points are {@code [element][point]}, and are never
 * changed. Several threads call one instance at once.
 */
public interface Density extends Serializable {
    String BY_HAND = "add its log density to the model's density and to its prior.";

    /** The outcome at each of one or more points. What is wrong with the model as a whole is thrown as {@code InputException}. */
    Evaluations evaluate(double[][] points, boolean withGradient);

    boolean hasGradient();

    /** The same model, with these entries of its data replaced. */
    Density withData(Data changes);

    /** The prior's part of the density, if the model gives it. */
    default Optional<Density> prior() {
        return Optional.empty();
    }

    /** See {@link Target#priorIsNormalised}. */
    default boolean priorIsNormalised() {
        return false;
    }

    /** The user's own parameters, if the declared ones are a host's unconstrained coordinates. */
    default Optional<NamedParameters> named() {
        return Optional.empty();
    }

    /** See {@link Target#priorSyntax}. */
    default String priorSyntax() {
        return BY_HAND;
    }

    /** See {@link Target#warnings}. */
    default List<Warning> warnings() {
        return List.of();
    }

    /** A map between the declared parameters and those that the user knows. */
    interface NamedParameters {
        List<Variable> variables();

        double[][] fromDeclared(double[][] points);

        double[][] toDeclared(double[][] values);
    }
}
