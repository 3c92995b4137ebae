package warpbridge.internal.multistate;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Job;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.engine.Part;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;

/** A bounded random sample of each state's draws, on the driver. It starts Newton's method, and the checks read it. */
public final class StateSample {
    /** With this many of each state, the start is within about 0.05, from which Newton's method needs three passes. */
    private static final int MOST_DRAWS = 2048;

    private static final int FEWEST_DRAWS = 24;
    /** Bounds the log densities that the sample stands for, at 32 MB. */
    private static final int VALUES = 1 << 22;
    /** Draws behind each median. */
    private static final int FOR_MEDIANS = 65;
    /** The distance between neighbours that share no support. It is finite, so that nearer neighbours still come first. */
    private static final double APART = 1e300;

    /** A log ratio this far below the largest stands for a density of zero, as -1e300 or a clash of atoms does. */
    private static final double AS_ZERO = 1e6;

    private final Ladder ladder;
    private final StateRows[] rows;
    private final Layout[] layouts;
    /** {@code medians[i][j]} is the median of log q_j - log q_i over the draws of i at which both are positive, or NaN. */
    private final double[][] medians;

    private record Draw(int state, int chain, double time, double weight, double[] values) implements Serializable {}

    /** One pass. */
    public StateSample(Partitioned<ArrayList<StateRows>> all, Ladder ladder) {
        this.ladder = ladder;
        int states = ladder.states();
        rows = new StateRows[states];
        layouts = new Layout[states];
        medians = new double[states][];
        int wanted = Math.max(FEWEST_DRAWS, Math.min(MOST_DRAWS, VALUES / states / states));
        all
                .aggregate(Job.<ArrayList<StateRows>, Draw>collecting(
                        (block, action) -> sample(block, ladder, wanted, action)))
                .stream()
                .sorted(Comparator.comparingInt(Draw::chain).thenComparingDouble(Draw::time))
                .collect(Collectors.groupingBy(Draw::state))
                .forEach(this::keep);
    }

    private void keep(int state, List<Draw> draws) {
        double[][] values = Points.transposed(draws.stream().map(Draw::values).toArray(double[][]::new));
        // The sample weighs as much as all the state's draws, so that both have the same objective.
        double factor = ladder.size(state)
                / ladder.scale(state)
                / draws.stream().mapToDouble(Draw::weight).sum();
        rows[state] = new StateRows(
                ladder.label(state),
                draws.get(0).chain,
                draws.stream().mapToDouble(Draw::time).toArray(),
                draws.stream().mapToDouble(draw -> factor * draw.weight).toArray(),
                values);
        Map<Integer, Long> lengths =
                draws.stream().collect(Collectors.groupingBy(Draw::chain, TreeMap::new, Collectors.counting()));
        layouts[state] = new Layout(
                lengths.values().stream().mapToLong(n -> n).toArray(),
                Layout.Order.CHAINS,
                true,
                Layout.Recorded.NOTHING);
        medians[state] = Tabulate.doubles(ladder.states(), other -> median(logRatios(state, other)));
    }

    private static double median(double[] values) {
        int count = Math.min(FOR_MEDIANS, values.length);
        double[] some = IntStream.range(0, count)
                .mapToDouble(i -> values[i * values.length / count])
                .filter(Double::isFinite)
                .sorted()
                .toArray();
        int zeros = (int) Arrays.stream(some)
                .filter(value -> value < some[some.length - 1] - AS_ZERO)
                .count();
        return some.length == 0 ? Double.NaN : some[(zeros + some.length) / 2];
    }

    private double[] logRatios(int state, int other) {
        double[] values = new double[rows[state].size()];
        ladder.logRatios(rows[state], 0, values.length, other, 0, values);
        return values;
    }

    /** Log q of another state less the state's own, at the state's draws. */
    public Points points(int state, int other) {
        return Points.of(new double[][] {logRatios(state, other)}).withWeights(rows[state].weights);
    }

    /** The chains of those points. */
    public Layout layout(int state) {
        return layouts[state];
    }

    /** Jeffreys's divergence between two states with draws, with medians for means. Powers need only their order. */
    double distance(int i, int j) {
        if (ladder.isTempered()) {
            return Math.abs(i - j);
        }
        double distance = Math.abs(medians[i][j] + medians[j][i]);
        return distance < APART ? distance : APART * Math.abs(i - j);
    }

    /** Rough values of log c. Between near states the log ratio is about normal, and the two medians lie either side of log(c_j / c_i). */
    private double[] along(List<SpanningTree.Edge> edges) {
        double[] start = new double[ladder.states()];
        for (SpanningTree.Edge edge : edges) {
            double step = medians[edge.from()][edge.to()] / 2 - medians[edge.to()][edge.from()] / 2;
            start[edge.to()] = start[edge.from()] + (Double.isNaN(step) ? 0 : step);
        }
        return start;
    }

    /** The same from each state to the next, of which all have draws. */
    public double[] alongNeighbours() {
        return along(Tabulate.list(ladder.states() - 1, k -> new SpanningTree.Edge(k, k + 1)));
    }

    /** Each state's log c, solved on the sample. */
    public double[] solve() {
        double[] start = along(SpanningTree.of(ladder.sampled(), this::distance));
        List<Part<ArrayList<StateRows>>> parts = Arrays.stream(ladder.sampled())
                .mapToObj(state -> Part.of(new ArrayList<>(List.of(rows[state]))))
                .toList();
        try (Partitioned<ArrayList<StateRows>> sample = new LocalEngine().distribute(parts)) {
            return MbarSolution.of(sample, ladder, 1, start).logConstants();
        }
    }

    /** A draw is kept or not by its chain and time, so the sample is the same under any partitioning. */
    private static void sample(List<StateRows> block, Ladder ladder, int wanted, Consumer<Draw> action) {
        for (StateRows rows : block) {
            int state = ladder.state(rows);
            long key = RandomKeys.at(state, rows.chain);
            double share = (double) wanted / ladder.draws(state);
            for (int i = 0; i < rows.size(); i++) {
                if (RandomKeys.uniform(key, (long) rows.times[i]) < share) {
                    action.accept(
                            new Draw(state, rows.chain, rows.times[i], rows.weight(i), Points.point(rows.values, i)));
                }
            }
        }
    }
}
