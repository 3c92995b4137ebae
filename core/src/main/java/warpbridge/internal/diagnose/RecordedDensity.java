package warpbridge.internal.diagnose;

import java.util.Arrays;
import java.util.Optional;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.target.Coordinates;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;

/** Compares the model's log density with the one that the sampler recorded. They should differ by a constant. */
public final class RecordedDensity {
    private RecordedDensity() {}

    public static Optional<Finding> check(Points sample, double[] recorded, Layout.Recorded kind, Coordinates target) {
        int[] rows = Points.where(sample.size(), i -> Double.isFinite(recorded[i] + sample.logQ()[i]));
        if (kind == Layout.Recorded.NOTHING
                || rows.length < 20
                || kind == Layout.Recorded.UNCONSTRAINED && !target.hasUsualJacobian()) {
            return Optional.empty();
        }
        Points points = sample.rows(rows);
        double[] theirs = Points.gather(recorded, rows);
        double[] free = points.logQ();
        double rounding = rounding(theirs, target.toNatural(points.thinned(200).x()));

        double asFree = spread(theirs, free);
        if (asFree <= rounding) {
            return Optional.empty();
        }
        double[] natural = free.clone();
        LowerTriangular.addScaled(target.logJacobian(points.x()), -1, natural);
        double asNatural = spread(theirs, natural);
        if (kind == Layout.Recorded.NATURAL && asNatural <= rounding) {
            return Optional.empty();
        }
        double expected = kind == Layout.Recorded.NATURAL ? asNatural : asFree;
        return Optional.of(
                asNatural < Math.min(rounding, expected / 10)
                        ? WarningCode.JACOBIAN_TWICE.finding(asNatural, asFree)
                        : WarningCode.LP_MISMATCH.finding(expected, rounding));
    }

    /**
     * Rounding blurs the recorded value, and the point that it was taken at. A relative change e in x moves log q by about e x / sd(x).
     * The floor of 0.02 is for samplers that compute in single precision.
     */
    private static double rounding(double[] recorded, double[][] natural) {
        double squares = Arrays.stream(natural)
                .mapToDouble(row -> StatUtils.sumSq(row) / row.length / StatUtils.variance(row))
                .filter(square -> square < 1e20)
                .sum();
        return 0.02
                + Math.max(2e-5, Digits.rounding(recorded) / 2)
                        * Math.abs(WeightedQuantiles.of(recorded).median())
                + Digits.rounding(natural) / 2 * Math.sqrt(squares);
    }

    /** Some converters store the potential energy, which is minus the log density, so either sign will do. */
    private static double spread(double[] recorded, double[] ours) {
        return Math.min(spread(recorded, ours, -1), spread(recorded, ours, 1));
    }

    /** The standard deviation of a normal sample with the same central 90%. */
    private static double spread(double[] recorded, double[] ours, int sign) {
        double[] difference = recorded.clone();
        LowerTriangular.addScaled(ours, sign, difference);
        WeightedQuantiles sorted = WeightedQuantiles.of(difference);
        return (sorted.quantile(0.95) - sorted.quantile(0.05)) / 3.29;
    }
}
