package warpbridge.internal.fit.conditional;

import java.util.Arrays;
import java.util.function.Predicate;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.Conditional;
import warpbridge.internal.proposal.ConditionalWarp;
import warpbridge.internal.proposal.ResidualDensity;
import warpbridge.internal.proposal.Spline;
import warpbridge.model.Functions;

/**
 * Gives the hyperparameters a defensive component (Hesterberg, 1995). Their normal scores z get the distribution function
 * (1 - w) Phi(z) + w Phi(z / k) in place of Phi(z), so a tail that was fitted too light is still sampled, with bounded weights.
 */
final class DefensiveTails {
    /** The sum of w over all of them. It adds at most 0.0005 to an error from 50,000 independent points. */
    private static final double TOTAL_WEIGHT = 0.02;

    /** k. An exponential tail then falls at a third of its fitted rate. */
    private static final double WIDTH = Math.sqrt(3);

    /** A parent of this many coordinates counts as a hyperparameter. */
    static final int CHILDREN = 4;

    private DefensiveTails() {}

    static ConditionalWarp of(ConditionalWarp warp) {
        int[] children = warp.children();
        Predicate<Conditional> chosen = conditional -> children[conditional.coordinate()] >= CHILDREN
                && conditional.residual() instanceof ResidualDensity.Fixed fixed
                && fixed.spline() != null;
        double weight = TOTAL_WEIGHT
                / Math.max(2, warp.conditionals().stream().filter(chosen).count());
        return new ConditionalWarp(
                warp.standardisation(),
                Tabulate.list(
                        warp.conditionals(),
                        conditional -> chosen.test(conditional)
                                ? conditional.with(new ResidualDensity.Fixed(
                                        widened(((ResidualDensity.Fixed) conditional.residual()).spline(), weight)))
                                : conditional));
    }

    private static Spline widened(Spline spline, double weight) {
        double[] z = spline.y();
        double[] wide = Arrays.stream(z)
                .map(score -> -Math.abs(score))
                .map(score -> (1 - weight) * Math.exp(Functions.logPhi(score))
                        + weight * Math.exp(Functions.logPhi(score / WIDTH)))
                .toArray();
        Kernels.best().normalQuantiles(wide, wide.length);
        Arrays.setAll(wide, k -> Math.copySign(wide[k], z[k]));
        double[] slopes = Tabulate.doubles(
                z.length,
                k -> spline.slopes()[k]
                        * ((1 - weight) * Math.exp((wide[k] * wide[k] - z[k] * z[k]) / 2)
                                + weight / WIDTH * Math.exp((wide[k] * wide[k] - z[k] * z[k] / (WIDTH * WIDTH)) / 2)));
        return new Spline(spline.x(), wide, slopes);
    }
}
