package warpbridge.internal.proposal;

import java.io.Serializable;

/** One image of the base, x = centre + S z, with its weight in a mixture. */
public record Component(double weight, double[] centre, Scale scale) implements Serializable {
    public double[][] fromBase(double[][] z) {
        return scale.apply(z, centre);
    }

    public double[][] toBase(double[][] x) {
        return scale.invert(x, centre);
    }

    public Component withWeight(double value) {
        return new Component(value, centre, scale);
    }
}
