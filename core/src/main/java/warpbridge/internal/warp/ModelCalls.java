package warpbridge.internal.warp;

import java.io.Serializable;
import java.util.List;
import java.util.TreeMap;
import warpbridge.internal.draws.Points;
import warpbridge.internal.target.Fault;
import warpbridge.internal.target.Target;
import warpbridge.run.InputException;

/** What a pass asked of the model, and where the model failed. Any grouping of the points gives the same. */
public final class ModelCalls implements Serializable {
    /** Failed points that are kept: those at which the proposal is highest, and so nearest to the draws. */
    private static final int KEPT = 8;

    private long evaluations;
    private long gradients;
    private long failures;

    /** By the proposal's log density. */
    private final TreeMap<Double, Failure> nearest = new TreeMap<>();

    /** @param point in free coordinates */
    public record Failure(double[] point, Fault fault) implements Serializable {
        public InputException refusal(Target target) {
            return target.refusal(fault, Points.transposed(new double[][] {point}), 0);
        }
    }

    public void count(long moreEvaluations, long moreGradients) {
        evaluations += moreEvaluations;
        gradients += moreGradients;
    }

    void failed(double logProposal, Failure point) {
        failures++;
        keep(logProposal, point);
    }

    private void keep(double logProposal, Failure point) {
        nearest.put(logProposal, point);
        if (nearest.size() > KEPT) {
            nearest.pollFirstEntry();
        }
    }

    public ModelCalls merge(ModelCalls other) {
        count(other.evaluations, other.gradients);
        failures += other.failures;
        other.nearest.forEach(this::keep);
        return this;
    }

    public long evaluations() {
        return evaluations;
    }

    public long gradients() {
        return gradients;
    }

    public long failures() {
        return failures;
    }

    /** The nearest first. */
    public List<Failure> failedPoints() {
        return List.copyOf(nearest.descendingMap().values());
    }
}
