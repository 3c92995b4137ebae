package warpbridge.internal.diagnose;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.engine.Parallel;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.WeightedQuantiles;

/**
 * The rank-normalised split R-hat of quantities at one set of draws.
 *
 * @param batches of the draws, with {@code slots} in each chain
 * @param quantities how many are tested, which raises the value that chance could give one
 */
record SplitRhat(Timeline timeline, double[] weights, int[] batches, int slots, int quantities)
        implements Serializable {
    /** The threshold that Stan's diagnostics long used. It is raised where chance alone would exceed it. */
    private static final double RHAT = 1.05;

    private static final int BATCHES = 512;

    /** Numbers that a task ranks, in about a tenth of a second. A sample that would not fill four stays on the driver. */
    private static final int VALUES_A_TASK = 1 << 19;

    /** One quantity's R-hat, the value that chance could give it, and its effective size. */
    record Mixing(String name, double rhat, double threshold, double effective) implements Serializable {}

    private record Quantity(String name, double[] values) implements Serializable {}

    /** Of each coordinate, and of log q if it is known at every draw. */
    static List<Mixing> of(Points sample, List<String> names, Timeline timeline, Engine engine) {
        List<Quantity> all =
                new ArrayList<>(Tabulate.list(names.size(), j -> new Quantity(names.get(j), sample.x()[j])));
        if (sample.known().size() == sample.size()) {
            all.add(new Quantity("the log density", sample.logQ()));
        }
        int slots = 2 * Math.max(1, timeline.slots(sample.size(), BATCHES) / 2);
        int[] batches = timeline.batches(sample.indices(), Timeline.Span.ALL, slots);
        SplitRhat rhat = new SplitRhat(timeline, sample.weights(), batches, slots, all.size());
        int tasks = (int) ((long) all.size() * sample.size() / VALUES_A_TASK);
        if (tasks < 4) {
            return Parallel.map(all.size(), j -> rhat.mixing(all.get(j)));
        }
        List<ArrayList<Quantity>> shares = Tabulate.list(
                tasks,
                task -> new ArrayList<>(all.subList(all.size() * task / tasks, all.size() * (task + 1) / tasks)));
        return engine.map(shares, share -> new ArrayList<>(Tabulate.list(share, rhat::mixing))).stream()
                .flatMap(List::stream)
                .toList();
    }

    /** The bulk and the folded statistic of Vehtari and others (2021), whichever is worse. */
    private Mixing mixing(Quantity quantity) {
        String name = quantity.name;
        double[] values = quantity.values;
        WeightedQuantiles sorted = new WeightedQuantiles(values, weights);
        double[] ranks = Arrays.stream(values).map(sorted::rank).toArray();
        Mixing bulk = ofScores(name, scores(ranks));
        double[] folded =
                Arrays.stream(ranks).map(rank -> Math.abs(2 * rank - 1)).toArray();
        Mixing tails = ofScores(name, scores(folded));
        Mixing worse = tails.rhat - tails.threshold > bulk.rhat - bulk.threshold ? tails : bulk;
        return new Mixing(name, worse.rhat, worse.threshold, bulk.effective);
    }

    private Mixing ofScores(String name, double[] scores) {
        double[] totals = new double[2 * timeline.series()];
        double[] means = new double[totals.length];
        for (int i = 0; i < scores.length; i++) {
            totals[batches[i] / (slots / 2)] += weights[i];
            means[batches[i] / (slots / 2)] += weights[i] * scores[i];
        }
        double total = Arrays.stream(totals).sum();
        double mean = Arrays.stream(means).sum() / total;
        Arrays.setAll(means, half -> means[half] / totals[half]);
        double[] within = new double[scores.length];
        double[] overall = new double[scores.length];
        double withinSquares = 0;
        double squares = 0;
        for (int i = 0; i < scores.length; i++) {
            double deviation = scores[i] - means[batches[i] / (slots / 2)];
            within[i] = weights[i] * deviation / total;
            overall[i] = weights[i] * (scores[i] - mean) / total;
            withinSquares += within[i] * deviation;
            squares += overall[i] * (scores[i] - mean);
        }
        if (!(squares > 1e-12)) {
            return new Mixing(name, 1, RHAT, Double.POSITIVE_INFINITY);
        }
        // By chance, the share of variance between halves is chi-square over the effective size.
        double chance = (Math.pow(Math.sqrt(totals.length - 1) + Math.sqrt(Math.log(100.0 * quantities)), 2))
                * timeline.variance(within, batches, slots).value()
                / Math.max(withinSquares, 1e-12);
        double threshold = Math.max(RHAT, Math.min(1.2, Math.sqrt(1 + chance)));
        return new Mixing(
                name,
                Math.sqrt(squares / Math.max(withinSquares, 1e-12)),
                threshold,
                squares / timeline.variance(overall, batches, slots).value());
    }

    static double[] scores(double[] ranks) {
        double edge = 0.25 / ranks.length;
        double[] scores = Tabulate.doubles(ranks, rank -> Math.max(edge, Math.min(1 - edge, rank)));
        Kernels.best().normalQuantiles(scores, scores.length);
        return scores;
    }
}
