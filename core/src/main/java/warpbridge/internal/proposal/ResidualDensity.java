package warpbridge.internal.proposal;

import java.io.Serializable;
import java.util.List;
import java.util.function.IntFunction;

/** The density of a conditional's standardised residual e, as a monotone map between e and a standard normal z. */
public sealed interface ResidualDensity extends Serializable permits ResidualDensity.Fixed, TabulatedDensity {

    /** Both ways multiply each point's product by dz/de. */
    double[] toNormal(double[] e, TermValues parents, LogProducts slopes);

    double[] fromNormal(double[] z, TermValues parents, LogProducts slopes);

    /** The terms in the parents that its shape depends on. */
    default List<Term> terms() {
        return List.of();
    }

    /** Subtracts the gradient of its log density in the parents, at a fixed e. */
    default void subtractGradient(double[] e, TermValues parents, IntFunction<double[]> gradient) {}

    /** One shape for all values of the parents: z = spline(e), or z = e if the spline is null. */
    record Fixed(Spline spline) implements ResidualDensity {
        public static final ResidualDensity NORMAL = new Fixed(null);

        @Override
        public double[] toNormal(double[] e, TermValues parents, LogProducts slopes) {
            return spline == null ? e : spline.forward(e, slopes);
        }

        @Override
        public double[] fromNormal(double[] z, TermValues parents, LogProducts slopes) {
            return spline == null ? z : spline.backward(z, slopes);
        }
    }
}
