package warpbridge.internal.math;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The search directions of limited-memory BFGS, by the two-loop recursion (Nocedal and Wright, 2006, algorithm 7.4). */
public final class Lbfgs {
    /** Pairs that are kept: in the usual range of 3 to 20. */
    private static final int MEMORY = 8;

    private final List<double[]> steps = new ArrayList<>();
    private final List<double[]> changes = new ArrayList<>();

    /** Notes a step, with minus the gradient before and after it. */
    public void remember(double[] step, double[] before, double[] after) {
        double[] change = before.clone();
        LowerTriangular.addScaled(after, -1, change);
        if (dot(step, change) > 0) {
            steps.add(step);
            changes.add(change);
        }
        if (steps.size() > MEMORY) {
            steps.remove(0);
            changes.remove(0);
        }
    }

    /** The next step, from minus the gradient. The first is half of that, which suits a curvature near the identity. */
    public double[] direction(double[] downhill) {
        double[] v = downhill.clone();
        int count = steps.size();
        double[] alphas = new double[count];
        for (int i = count - 1; i >= 0; i--) {
            alphas[i] = dot(steps.get(i), v) / dot(steps.get(i), changes.get(i));
            LowerTriangular.addScaled(changes.get(i), -alphas[i], v);
        }
        double scale = count == 0
                ? 0.5
                : dot(steps.get(count - 1), changes.get(count - 1))
                        / dot(changes.get(count - 1), changes.get(count - 1));
        Arrays.setAll(v, i -> v[i] * scale);
        for (int i = 0; i < count; i++) {
            LowerTriangular.addScaled(
                    steps.get(i), alphas[i] - dot(changes.get(i), v) / dot(steps.get(i), changes.get(i)), v);
        }
        return v;
    }

    private static double dot(double[] left, double[] right) {
        return LowerTriangular.dot(left, right, left.length);
    }
}
