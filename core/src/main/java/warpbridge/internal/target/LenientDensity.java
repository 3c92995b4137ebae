package warpbridge.internal.target;

import java.util.Arrays;

/** A density that is zero wherever the model throws, or gives NaN or plus infinity. */
record LenientDensity(Density strict) implements Density {
    @Override
    public double[] at(double[] rows, int count, boolean lenient) {
        double[] values = strict.at(rows, count, true);
        Arrays.setAll(values, i -> values[i] < Double.POSITIVE_INFINITY ? values[i] : Double.NEGATIVE_INFINITY);
        return values;
    }

    @Override
    public boolean hasGradient() {
        return strict.hasGradient();
    }

    @Override
    public double[] withGradient(double[] rows, int count) {
        return strict.withGradient(rows, count);
    }
}
