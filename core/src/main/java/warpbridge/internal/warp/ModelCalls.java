package warpbridge.internal.warp;

import java.io.DataInputStream;
import java.io.DataOutput;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import warpbridge.internal.engine.BinaryArrays;

/** What a pass asked of the model, and where the model failed. Any grouping of the points gives the same. */
public final class ModelCalls implements Serializable {
    /** Failed points that are kept: those at which the proposal is highest, and so nearest to the draws. */
    private static final int KEPT = 8;

    private long evaluations;
    private long gradients;
    private long failures;

    /** In free coordinates, by the proposal's log density. */
    private final TreeMap<Double, double[]> nearest = new TreeMap<>();

    public void count(long moreEvaluations, long moreGradients) {
        evaluations += moreEvaluations;
        gradients += moreGradients;
    }

    void failed(double logProposal, double[] point) {
        failures++;
        keep(logProposal, point);
    }

    private void keep(double logProposal, double[] point) {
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
    public List<double[]> failedPoints() {
        return List.copyOf(nearest.descendingMap().values());
    }

    /** All but the evaluations, which a checkpoint has always held. */
    public void write(DataOutput out) throws IOException {
        out.writeLong(gradients);
        out.writeLong(failures);
        for (Map.Entry<Double, double[]> point : nearest.entrySet()) {
            out.writeDouble(point.getKey());
            BinaryArrays.write(out, point.getValue());
        }
    }

    /** Reads to the end. */
    public void read(DataInputStream in) throws IOException {
        gradients = in.readLong();
        failures = in.readLong();
        while (in.available() > 0) {
            keep(in.readDouble(), BinaryArrays.doubles(in));
        }
    }
}
