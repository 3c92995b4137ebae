package warpbridge.internal.target;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.target.declare.Space;
import warpbridge.model.Data;
import warpbridge.run.InputException;
import warpbridge.run.Warning;

/**
 * A model as the estimator sees it: a density on all of R^d, with its Jacobian. Points are given as {@code [coordinate][point]},
 * and are never changed. Several threads call one instance at once.
 */
public interface Target extends Coordinates {
    /** The outcome at each point, at one evaluation each. Ask for the gradient only if the model {@link #hasGradient}. */
    Evaluations evaluate(double[][] free, boolean withGradient);

    boolean hasGradient();

    /** The prior's part of the density, on the same coordinates, if the model gives it. */
    Optional<Target> prior();

    /** Whether the model's language allows only priors that integrate to 1, so that there is nothing to measure. */
    default boolean priorIsNormalised() {
        return false;
    }

    /** The same model, with these entries of its data replaced. */
    Target withData(Data changes);

    /** What the model's host shows to be amiss, such as a prior that it could not tell apart. Every result carries these. */
    List<Warning> warnings();

    /** How this kind of model gives the parameter NAME a prior, for messages. */
    default String priorSyntax() {
        return Density.BY_HAND;
    }

    /** The parameters as the user knows them. They differ from {@link #variables} if the draws are a host's unconstrained ones. */
    default List<Variable> parameters() {
        return variables();
    }

    /** The elements of the {@link #parameters}. */
    default double[][] toParameters(double[][] free) {
        return toNatural(free);
    }

    default double[][] fromParameters(double[][] values) {
        return fromNatural(new Block(0, 0, values, null, null, i -> "the parameters"))
                .points();
    }

    /** Log q at points where the model must work. The first fault is thrown. */
    default double[] logDensity(double[][] free) {
        Evaluations found = evaluate(free, false);
        int[] failed = found.where(Evaluations.Outcome.FAULT);
        if (failed.length > 0) {
            throw refusal(found.faults().get(failed[0]), free, failed[0]);
        }
        return found.logDensity();
    }

    /** See {@link Evaluations#zeroAtFaults}. */
    default double[] logDensityOrZero(double[][] free) {
        return evaluate(free, false).zeroAtFaults();
    }

    /** The entries of the data that hold an infinite value. They are the first suspects when the density is zero at a draw. */
    default List<String> infiniteData() {
        return List.of();
    }

    /** The error for a fault at one of these points, which it gives in the user's terms. */
    default InputException refusal(Fault fault, double[][] free, int point) {
        double[] values = Points.transposed(toParameters(Points.gather(free, new int[] {point})))[0];
        return new InputException(
                fault.place(), fault.cause() + ", at " + Space.describe(parameters(), values), fault.remedy());
    }

    /** The coordinates that are logits, whose log Jacobian is -2 log cosh(x / 2) and a constant. It takes d^2 numbers. */
    default int[] logits() {
        int d = dimension();
        double[][] x = new double[d][d + 1];
        IntStream.range(0, d).forEach(j -> x[j][j] = 1);
        double[] logs = logJacobian(x);
        return Points.where(d, j -> Math.abs(logs[j] - logs[d] + 2 * Math.log(Math.cosh(0.5))) < 1e-6);
    }
}
