package warpbridge.internal.hypotheses;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import warpbridge.internal.draws.Points;
import warpbridge.internal.target.Evaluations;
import warpbridge.internal.target.FreeTarget;
import warpbridge.internal.target.Target;

/**
 * A density times a power of the ratios of new priors to old ones.
 *
 * @param anchor null, or for a prior, a draw. An old prior that stands alone is then taken there, since in the far tails of the new
 *     one it would be lost in rounding. The power must be 1
 */
record ReweightedTarget(Target whole, List<PriorChange> changes, double power, double[] anchor) implements FreeTarget {

    @Override
    public List<String> coordinates() {
        return whole.coordinates();
    }

    @Override
    public boolean hasGradient() {
        return whole.hasGradient();
    }

    @Override
    public Evaluations evaluate(double[][] free, boolean withGradient) {
        double[][] x = free.clone();
        changes.stream()
                .filter(this::isHeld)
                .forEach(change -> x[change.coordinate()] = Points.filled(free[0].length, anchor[change.coordinate()]));
        Evaluations found = whole.evaluate(x, withGradient);
        for (PriorChange change : power == 0 ? List.<PriorChange>of() : changes) {
            int j = change.coordinate();
            DoubleUnaryOperator term = isHeld(change)
                    ? at -> change.logDensity(at) - change.old().logDensity(anchor[j])
                    : at -> power * change.logRatio(at);
            for (int i : found.where(Evaluations.Outcome.VALUE)) {
                double at = free[j][i];
                found.logDensity()[i] += term.applyAsDouble(at);
                if (withGradient) {
                    double step = 1e-7
                            * (Math.abs(at) + Math.min(1, change.parameter().spread()));
                    found.gradient()[j][i] = (isHeld(change) ? 0 : found.gradient()[j][i])
                            + (term.applyAsDouble(at + step) - term.applyAsDouble(at - step)) / (2 * step);
                }
            }
        }
        return found;
    }

    private boolean isHeld(PriorChange change) {
        return anchor != null && change.old().alone();
    }
}
