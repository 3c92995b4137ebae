package warpbridge.internal.multistate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;
import warpbridge.internal.engine.Partitioned;
import warpbridge.run.InputException;

/** Every state's log c, by Newton's method, with Levenberg's damping after a step that raises the objective. */
public final class MbarSolution {
    /** A step this short is taken without another pass. It leaves an error of about its square. */
    private static final double LAST_STEP = 1e-5;
    /** A step this short always lowers a logistic loss, so rounding in the loss may not refuse it. */
    private static final double SAFE_STEP = 0.25;
    /** About the length of the first damped step. */
    private static final double DAMPED_STEP = 10;

    private static final int MOST_PASSES = 200;

    final MbarEquations equations;
    private final double[] logConstants;
    private final int passes;

    private MbarSolution(MbarEquations equations, double[] logConstants, int passes) {
        this.equations = equations;
        this.logConstants = logConstants;
        this.passes = passes;
    }

    /** @param slots of time in each series, or 1 if the draws are independent */
    public static MbarSolution of(Partitioned<ArrayList<StateRows>> rows, Ladder ladder, int slots, double[] start) {
        Function<double[], MbarEquations> pass =
                at -> new MbarEquations(ladder, rows.aggregate(new MbarSums.Pass(ladder, slots, at)));
        double[] at = start;
        MbarEquations equations = pass.apply(at);
        double damping = MbarEquations.RIDGE;
        for (int passes = 1; passes < MOST_PASSES; passes++) {
            double[] step = equations.step(MbarEquations.RIDGE);
            if (isLast(equations, at, step)) {
                return new MbarSolution(equations, plus(at, step), passes);
            }
            step = damping > MbarEquations.RIDGE ? equations.step(damping) : step;
            MbarEquations next = pass.apply(plus(at, step));
            if (next.sums.loss <= equations.sums.loss || isShort(step, ladder.sampled(), SAFE_STEP)) {
                at = plus(at, step);
                equations = next;
                damping = Math.max(MbarEquations.RIDGE, damping / 10);
            } else {
                damping = Math.max(10 * damping, equations.imbalance() / DAMPED_STEP);
            }
        }
        return new MbarSolution(equations, at, MOST_PASSES);
    }

    private static boolean isLast(MbarEquations equations, double[] at, double[] step) {
        Ladder ladder = equations.ladder;
        int[] sampled = ladder.sampled();
        double tolerance = LAST_STEP
                + 4
                        * Arrays.stream(sampled)
                                .mapToDouble(k -> Math.ulp(at[k]))
                                .max()
                                .orElseThrow();
        // Across a gap the objective is flat, and steps stay long while they gain nothing.
        boolean flat = equations.decrement(step) < LAST_STEP * LAST_STEP / 100;
        double moved =
                Arrays.stream(sampled).mapToDouble(k -> Math.abs(step[k])).max().orElseThrow();
        return (flat || moved <= tolerance)
                && IntStream.range(0, at.length)
                        .allMatch(k -> Math.abs(step[k]) <= moved + tolerance + Math.ulp(at[k]));
    }

    private static boolean isShort(double[] step, int[] states, double length) {
        return Arrays.stream(states).allMatch(k -> Math.abs(step[k]) <= length);
    }

    private static double[] plus(double[] at, double[] step) {
        return IntStream.range(0, at.length).mapToDouble(k -> at[k] + step[k]).toArray();
    }

    /** Up to one constant that they share. */
    public double[] logConstants() {
        return logConstants.clone();
    }

    /** Log (c_state / c_other). */
    public double logRatio(int state, int other) {
        return logConstants[state] - logConstants[other];
    }

    public boolean converged() {
        return passes < MOST_PASSES;
    }

    public int passes() {
        return passes;
    }

    /** Refuses a state that no draw says anything about. */
    public void requireSupport() {
        Ladder ladder = equations.ladder;
        for (int k = 0; k < ladder.states(); k++) {
            if (!ladder.isSampled(k) && equations.sums.largest[k] == Double.NEGATIVE_INFINITY) {
                throw new InputException(
                        "--values",
                        ladder.name(k) + " has no draws, and its density is zero at all the others",
                        "Give draws from that state, or leave it out.");
            }
        }
    }

    /** The chance that a draw of state i is taken for one of state j: pymbar's overlap matrix, whose rows sum to 1. */
    public double[][] overlaps() {
        Ladder ladder = equations.ladder;
        double[][] overlaps = new double[ladder.states()][ladder.states()];
        for (int i = 0; i < overlaps.length; i++) {
            for (int j : ladder.sampled()) {
                overlaps[i][j] = equations.sums.product(i, j) / ladder.size(i);
            }
        }
        return overlaps;
    }
}
