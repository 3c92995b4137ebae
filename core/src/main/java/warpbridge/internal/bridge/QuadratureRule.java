package warpbridge.internal.bridge;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** Weighted values that stand for a sample of log ratios in any smooth sum. */
public record QuadratureRule(double[] values, double[] weights) {
    public static final QuadratureRule NONE = new QuadratureRule(new double[0], new double[0]);

    public double sum(DoubleUnaryOperator term) {
        double sum = 0;
        for (int i = 0; i < values.length; i++) {
            sum += weights[i] * term.applyAsDouble(values[i]);
        }
        return sum;
    }

    public double total() {
        return sum(l -> 1);
    }

    public double mean(DoubleUnaryOperator term) {
        return sum(term) / total();
    }

    QuadratureRule times(double factor) {
        return new QuadratureRule(
                values, Arrays.stream(weights).map(w -> w * factor).toArray());
    }

    static QuadratureRule join(List<QuadratureRule> parts) {
        return new QuadratureRule(
                parts.stream()
                        .flatMapToDouble(part -> Arrays.stream(part.values))
                        .toArray(),
                parts.stream()
                        .flatMapToDouble(part -> Arrays.stream(part.weights))
                        .toArray());
    }
}
