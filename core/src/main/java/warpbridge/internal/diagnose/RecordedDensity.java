package warpbridge.internal.diagnose;

import java.util.Optional;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.mixture.Triangles;
import warpbridge.internal.stats.Sorted;
import warpbridge.internal.target.Target;
import warpbridge.run.Warning;

/** Compares the model's log density with the one that the sampler recorded. They should differ by a constant. */
public final class RecordedDensity {
    private RecordedDensity() {}

    public static Optional<Warning> check(Points sample, double[] recorded, Layout.Recorded kind, Target target) {
        int[] rows = Points.where(sample.size(), i -> Double.isFinite(recorded[i] + sample.logQ()[i]));
        if (kind == Layout.Recorded.NOTHING
                || rows.length < 20
                || kind == Layout.Recorded.UNCONSTRAINED && !target.hasUsualJacobian()) {
            return Optional.empty();
        }
        Points points = sample.rows(rows);
        double[] theirs = Points.gather(recorded, rows);
        double[] free = points.logQ();
        double[] natural = free.clone();
        Triangles.addScaled(target.logJacobian(points.x()), -1, natural);
        // Six digits in the file blur both the recorded value and the point that it was taken at.
        double rounding = 0.02 + 2e-5 * Math.abs(Sorted.of(theirs).median());
        // Some converters store the potential energy, which is minus the log density.
        double asFree = Math.min(spread(theirs, free, -1), spread(theirs, free, 1));
        double asNatural = Math.min(spread(theirs, natural, -1), spread(theirs, natural, 1));
        double expected = kind == Layout.Recorded.NATURAL ? Math.min(asNatural, asFree) : asFree;
        if (expected <= rounding) {
            return Optional.empty();
        }
        return Optional.of(
                asNatural < Math.min(rounding, expected / 10)
                        ? Code.JACOBIAN_TWICE.warning(asNatural, asFree)
                        : Code.LP_MISMATCH.warning(expected, rounding));
    }

    /** The standard deviation of a normal sample with the same central 90%. */
    private static double spread(double[] recorded, double[] ours, int sign) {
        double[] difference = recorded.clone();
        Triangles.addScaled(ours, sign, difference);
        Sorted sorted = Sorted.of(difference);
        return (sorted.quantile(0.95) - sorted.quantile(0.05)) / 3.29;
    }
}
