package warpbridge.internal.multistate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Job;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.math.Tabulate;

/**
 * Bennett's bridge between each state that has draws and the next, added up along the ladder. It needs only the neighbours' values.
 * Link k joins the k-th such state to the next, and its log ratio solves sum_k f = sum_(k+1) f, where f is the chance that a draw came
 * from the other side. Two links share a state's draws, and the variance allows for that.
 */
public final class NeighbourBridges {
    /** Newton's steps are cut to the first length, which doubles while they keep their direction, and end below the second. */
    private static final double FIRST_STEP = 2;

    private static final double LAST_STEP = 1e-7;
    private static final int MOST_PASSES = 100;

    /** The sums of a batch: for the link below and the link above, those of f, of f (1 - f) and of the weights; and last all the weights. */
    private static final int BELOW = 0;

    private static final int ABOVE = 3;
    private static final int SUMS = 7;

    private final Ladder ladder;
    private final int[] states;
    private final double[] logRatios;
    private final double[][][] batches;
    private final double[][] totals;
    private final int passes;

    /** One pass, at trial log ratios of each link's upper state to its lower one. */
    private NeighbourBridges(Partitioned<ArrayList<StateRows>> rows, Ladder ladder, double[] logRatios, int passes) {
        this.ladder = ladder;
        this.logRatios = logRatios;
        this.passes = passes;
        states = ladder.sampled();
        batches = rows.aggregate(new Pass(ladder, ladder.slots(), logRatios));
        totals = Tabulate.rows(states.length, k -> Influences.total(ladder, batches, states[k]));
    }

    /** @param logConstants of every state */
    public static NeighbourBridges at(Partitioned<ArrayList<StateRows>> rows, Ladder ladder, double[] logConstants) {
        int[] states = ladder.sampled();
        return new NeighbourBridges(
                rows,
                ladder,
                Tabulate.doubles(states.length - 1, k -> logConstants[states[k + 1]] - logConstants[states[k]]),
                1);
    }

    /** By Newton's method, with bisection where a step would leave the interval that holds the root. */
    public NeighbourBridges solved(Partitioned<ArrayList<StateRows>> rows) {
        double[] low = Points.filled(links(), Double.NEGATIVE_INFINITY);
        double[] high = Points.filled(links(), Double.POSITIVE_INFINITY);
        NeighbourBridges now = this;
        for (double longest = FIRST_STEP; now.passes < MOST_PASSES; longest *= 2) {
            double[] next = now.logRatios.clone();
            double moved = 0;
            for (int k = 0; k < next.length; k++) {
                double step = now.step(k);
                (step > 0 ? low : high)[k] = next[k];
                double to = next[k] + Math.max(-longest, Math.min(longest, step));
                next[k] = to >= low[k] && to <= high[k] ? to : (low[k] + high[k]) / 2;
                moved = Math.max(moved, Math.abs(next[k] - now.logRatios[k]) - 4 * Math.ulp(next[k]));
            }
            if (moved < LAST_STEP) {
                break;
            }
            now = new NeighbourBridges(rows, ladder, next, now.passes + 1);
        }
        return now;
    }

    public int links() {
        return logRatios.length;
    }

    /** The sum of f (1 - f) on both sides: the draws where the two states meet. */
    private double overlap(int link) {
        return Math.max(totals[link][ABOVE + 1] + totals[link + 1][BELOW + 1], MbarEquations.RIDGE);
    }

    private double step(int link) {
        return (totals[link][ABOVE] - totals[link + 1][BELOW]) / overlap(link);
    }

    /** With the first state's as zero. Every state must have draws. */
    public double[] logConstants() {
        return accumulated(logRatios);
    }

    private static double[] accumulated(double[] steps) {
        double[] sums = new double[steps.length + 1];
        for (int k = 0; k < steps.length; k++) {
            sums[k + 1] = sums[k] + steps[k];
        }
        return sums;
    }

    public int passes() {
        return passes;
    }

    public boolean converged() {
        return passes < MOST_PASSES;
    }

    /** Of the log ratios of the states with draws to the first of them. For independent draws a link has Bennett's 1 / D - 1 / n - 1 / n'. */
    public LadderVariance variance() {
        double[][][] sums = new double[batches.length][batches[0].length][];
        for (int k = 0; k < states.length; k++) {
            for (int series = ladder.firstSeries(states[k]); series < ladder.firstSeries(states[k] + 1); series++) {
                for (int slot = 0; slot < sums[series].length; slot++) {
                    sums[series][slot] = batches[series][slot] == null ? null : influences(k, batches[series][slot]);
                }
            }
        }
        double[] alone = accumulated(Tabulate.doubles(
                links(), k -> Math.max(0, 1 / overlap(k) - 1 / totals[k][ABOVE + 2] - 1 / totals[k + 1][BELOW + 2])));
        return new LadderVariance(
                Tabulate.rows(alone.length, i -> Tabulate.doubles(alone.length, j -> alone[Math.min(i, j)])),
                new Influences(ladder, sums, centred -> accumulated(Arrays.copyOf(centred, links()))));
    }

    /** On each link, of a batch of the k-th state; and last its weight. */
    private double[] influences(int k, double[] batch) {
        double[] own = new double[links() + 1];
        if (k > 0) {
            own[k - 1] = -(batch[BELOW] - batch[BELOW + 2] * totals[k][BELOW] / totals[k][BELOW + 2]) / overlap(k - 1);
        }
        if (k < links()) {
            own[k] = (batch[ABOVE] - batch[ABOVE + 2] * totals[k][ABOVE] / totals[k][ABOVE + 2]) / overlap(k);
        }
        own[links()] = batch[SUMS - 1];
        return own;
    }

    public StateOverlap overlap(LadderVariance variance) {
        return new StateOverlap(
                Tabulate.list(links(), k -> {
                    double time = variance.autocorrelationTime(k, k + 1);
                    return new StateOverlap.Link(
                            states[k],
                            states[k + 1],
                            overlap(k) / time,
                            time,
                            Math.sqrt(time * variance.independentVariance(k, k + 1)));
                }),
                List.of());
    }

    /** As {@link MbarSolution#overlaps}, for neighbours alone. */
    public double[][] overlaps() {
        double[][] overlaps = new double[states.length][states.length];
        for (int k = 0; k < links(); k++) {
            overlaps[k][k + 1] = overlap(k) / (k == 0 ? 1 : 2) / totals[k][ABOVE + 2];
            overlaps[k + 1][k] = overlap(k) / (k + 1 == links() ? 1 : 2) / totals[k + 1][BELOW + 2];
        }
        IntStream.range(0, states.length).forEach(k -> overlaps[k][k] = Math.max(0, 1 - StatUtils.sum(overlaps[k])));
        return overlaps;
    }

    /**
     * How far the trial values lie from Bennett's, in the latter's standard errors, for the worst link or run of links. Runs end where
     * two states meet in fewer effective draws than this, as states that are not listed in order do.
     */
    public double largestScore(double fewestDraws) {
        LadderVariance variance = variance();
        List<StateOverlap.Link> links = overlap(variance).links();
        double[] gaps = accumulated(Tabulate.doubles(links(), this::step));
        double largest = 0;
        for (int k = 0, first = 0; k < links(); k++) {
            if (links.get(k).draws() < fewestDraws) {
                first = k + 1;
                continue;
            }
            for (int from : new int[] {k, first}) {
                largest = Math.max(
                        largest,
                        Math.abs(gaps[k + 1] - gaps[from])
                                / (LAST_STEP * 1e3
                                        + variance.between(k + 1, from).standardError()));
            }
        }
        return largest;
    }

    private record Pass(Ladder ladder, int slots, double[] logRatios)
            implements Job<ArrayList<StateRows>, double[][][]> {
        @Override
        public double[][][] zero() {
            return new double[ladder.firstSeries(ladder.states())][slots][];
        }

        @Override
        public double[][][] add(double[][][] sums, ArrayList<StateRows> block) {
            int[] states = ladder.sampled();
            for (StateRows rows : block) {
                int own = ladder.state(rows);
                int k = Arrays.binarySearch(states, own);
                double[][] series = sums[ladder.series(own, rows.chain)];
                int[] slotOf = ladder.slots(own, rows.times, slots);
                for (int i = 0; i < slotOf.length; i++) {
                    series[slotOf[i]] = series[slotOf[i]] == null ? new double[SUMS] : series[slotOf[i]];
                    series[slotOf[i]][SUMS - 1] += rows.weight(i);
                }
                if (k > 0) {
                    add(series, slotOf, rows, states[k - 1], logRatios[k - 1], BELOW);
                }
                if (k < logRatios.length) {
                    add(series, slotOf, rows, states[k + 1], -logRatios[k], ABOVE);
                }
            }
            return sums;
        }

        private void add(double[][] series, int[] slotOf, StateRows rows, int other, double shift, int side) {
            int own = ladder.state(rows);
            double[] odds = new double[rows.size()];
            double sizes =
                    ladder.size(other) * ladder.computed(other, own) / (ladder.size(own) * ladder.computed(own, other));
            ladder.logRatios(rows, 0, odds.length, other, shift + Math.log(sizes), odds);
            double scale = ladder.scale(own);
            for (int i = 0; i < odds.length; i++) {
                if (odds[i] != StateColumns.NOT_COMPUTED) {
                    double chance = 1 / (1 + Math.exp(-odds[i]));
                    double weight = scale * rows.weight(i);
                    series[slotOf[i]][side] += weight * chance;
                    series[slotOf[i]][side + 1] += weight * chance * (1 - chance);
                    series[slotOf[i]][side + 2] += weight;
                }
            }
        }

        @Override
        public double[][][] merge(double[][][] left, double[][][] right) {
            return Influences.merge(left, right);
        }
    }
}
