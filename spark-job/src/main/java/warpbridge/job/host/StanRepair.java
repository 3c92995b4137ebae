package warpbridge.job.host;

import java.util.Arrays;
import warpbridge.internal.target.declare.Space;
import warpbridge.job.host.BridgeStan.Rejection;
import warpbridge.job.host.StanLayout.Line;
import warpbridge.job.host.StanLayout.Rule;

/**
 * Unconstrains draws that a file has rounded. Stan checks constraints to 1e-8 and writes six or eight digits, so sums
 * and lengths are put right first. A draw that Stan still refuses, or sends to infinity, is pulled a little towards a
 * known interior point, and every element that did not need it is put back.
 */
final class StanRepair {
    private static final double LEAST_PULL = 1e-7;
    private static final double MOST_PULL = 0.02;
    /** The farthest move, relative to the value, that rounding can excuse. */
    private static final double FARTHEST = 1e-4;

    private final BridgeStan stan;
    private final StanLayout layout;
    private int moved;

    StanRepair(BridgeStan stan, StanLayout layout) {
        this.stan = stan;
        this.layout = layout;
    }

    int moved() {
        return moved;
    }

    double[] unconstrain(double[] draw) throws Rejection {
        try {
            return attempt(draw);
        } catch (Rejection original) {
            for (double pull = LEAST_PULL; pull < MOST_PULL; pull *= Math.sqrt(10)) {
                double[] pulled = new double[draw.length];
                for (int i = 0; i < draw.length; i++) {
                    pulled[i] = draw[i] + pull * (layout.interior()[i] - draw[i]);
                }
                if (accepts(pulled)) {
                    putBack(draw, pulled, 0, draw.length);
                    count(draw, pulled, original);
                    return attempt(pulled);
                }
            }
            throw original;
        }
    }

    private void count(double[] draw, double[] pulled, Rejection original) throws Rejection {
        for (int i = 0; i < draw.length; i++) {
            if (Math.abs(pulled[i] - draw[i]) > FARTHEST * Math.max(Math.abs(draw[i]), 0.1)) {
                throw original;
            }
            moved += pulled[i] == draw[i] ? 0 : 1;
        }
    }

    private void putBack(double[] draw, double[] pulled, int from, int to) {
        double[] kept = Arrays.copyOfRange(pulled, from, to);
        System.arraycopy(draw, from, pulled, from, to - from);
        if (!accepts(pulled)) {
            System.arraycopy(kept, 0, pulled, from, to - from);
            if (to - from > 1) {
                putBack(draw, pulled, from, (from + to) / 2);
                putBack(draw, pulled, (from + to) / 2, to);
            }
        }
    }

    private boolean accepts(double[] values) {
        try {
            attempt(values);
            return true;
        } catch (Rejection e) {
            return false;
        }
    }

    private double[] attempt(double[] draw) throws Rejection {
        double[] values = draw.clone();
        for (StanLayout.Parameter parameter : layout.parameters()) {
            parameter.lines().forEach(line -> renormalise(values, line));
        }
        double[] unconstrained = stan.unconstrain(layout.toStan(values));
        for (double u : unconstrained) {
            if (!Double.isFinite(u)) {
                throw new Rejection("a value is on its bound, or is not finite");
            }
        }
        return unconstrained;
    }

    /** A line that is farther off than rounding explains is left for Stan to refuse. */
    private static void renormalise(double[] values, Line line) {
        double miss = line.rule().miss(values, line.elements());
        boolean zero = line.rule() == Rule.SUM_ZERO;
        double scale = zero
                ? Arrays.stream(line.elements())
                        .mapToDouble(at -> Math.abs(values[at]))
                        .sum()
                : 1;
        if (Math.abs(miss) <= Space.SUM_TOLERANCE * scale) {
            for (int at : line.elements()) {
                values[at] = zero ? values[at] - miss / line.elements().length : values[at] / (1 + miss);
            }
        }
    }
}
