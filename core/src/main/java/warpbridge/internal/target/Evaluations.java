package warpbridge.internal.target;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import warpbridge.internal.draws.Points;

/**
 * What a density gave at some points.
 *
 * @param logDensity finite for a value, minus infinity for a density of zero, and NaN for a fault
 * @param gradient {@code [coordinate][point]}, with no rows unless it was asked for. It is NaN where it failed, which it can
 *     do at a point that has a value
 * @param faults by point, the model's reason for a fault, a failed gradient or a rejection
 */
public record Evaluations(double[] logDensity, double[][] gradient, Map<Integer, Fault> faults)
        implements Serializable {
    /** The three things that can happen at a point. */
    public enum Outcome {
        VALUE,
        ZERO,
        FAULT
    }

    /** A density of zero at every point, for a caller to fill. */
    public static Evaluations zeros(int count, int gradientRows) {
        double[][] gradient = new double[gradientRows][];
        Arrays.setAll(gradient, j -> Points.filled(count, Double.NaN));
        return new Evaluations(Points.filled(count, Double.NEGATIVE_INFINITY), gradient, new TreeMap<>());
    }

    public Outcome outcome(int point) {
        return Double.isFinite(logDensity[point])
                ? Outcome.VALUE
                : logDensity[point] < 0 ? Outcome.ZERO : Outcome.FAULT;
    }

    public int[] where(Outcome outcome) {
        return outcome != Outcome.VALUE && Points.allFinite(logDensity)
                ? new int[0]
                : Points.where(logDensity.length, i -> outcome(i) == outcome);
    }

    /** Log q with faults as zeros. That suits a search or a fit, whose wild points no estimate rests on. */
    public double[] zeroAtFaults() {
        double[] values = logDensity.clone();
        Arrays.stream(where(Outcome.FAULT)).forEach(i -> values[i] = Double.NEGATIVE_INFINITY);
        return values;
    }

    /** Puts the outcomes of some of its points in their rows. */
    public void put(int[] rows, Evaluations part) {
        Points.scatter(part.logDensity, rows, logDensity);
        for (int j = 0; j < part.gradient.length; j++) {
            Points.scatter(part.gradient[j], rows, gradient[j]);
        }
        part.faults.forEach((i, fault) -> faults.put(rows[i], fault));
    }
}
