package warpbridge.internal.diagnose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.math3.special.Erf;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.engine.Parallel;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.Variance;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;

/** What the chains show before any fit: copies, disagreement, a burn-in, and too few effective draws. */
public final class ChainChecks {
    /** The threshold that Stan's diagnostics long used. It is raised where chance alone would exceed it. */
    private static final double RHAT = 1.05;
    /** Effective draws under which an autocorrelation time is not to be trusted (Vehtari et al., 2021). */
    private static final double FEWEST_EFFECTIVE = 100;
    /** Standard errors. It is above the usual 4 because many starts of many chains are tried. */
    private static final double EARLY = 6;

    /** Two chains that agree in this many first draws are copies. */
    public static final int OPENING = 200;

    private static final int BATCHES = 512;
    /** It bounds the time of R-hat. */
    private static final int MOST_DRAWS = 8000;

    private final List<Finding> findings = new ArrayList<>();
    private final Timeline timeline;
    private boolean copies;
    private boolean burnIn;
    private double rhat = Double.NaN;

    /** One quantity's rank-normalised split R-hat, the value that chance could give it, and its effective size. */
    private record Mixing(String name, double rhat, double threshold, double effective) {}

    private ChainChecks(Timeline timeline) {
        this.timeline = timeline;
    }

    /** {@code independent} says that the order of the draws is to be ignored. */
    public static ChainChecks of(Points sample, Timeline timeline, List<String> names, boolean independent) {
        return of(sample, sample, timeline, names, independent);
    }

    /** @param openings the first draws of the chains, which the sample of a large input may miss */
    public static ChainChecks of(
            Points sample, Points openings, Timeline timeline, List<String> names, boolean independent) {
        ChainChecks checks = new ChainChecks(timeline);
        if (independent || !timeline.isOrdered()) {
            checks.checkSize(sample.effectiveSize(), "the parameters");
            return checks;
        }
        checks.checkCopies(openings);
        checks.checkMixing(sample.thinned(MOST_DRAWS), names);
        if (timeline.followsChains() && sample.known().size() == timeline.draws()) {
            checks.checkBurnIn(sample, timeline.rowsByChain(sample.indices()));
        }
        return checks;
    }

    public List<Finding> findings() {
        return findings;
    }

    public boolean hasCopies() {
        return copies;
    }

    public boolean hasBurnIn() {
        return burnIn;
    }

    /** The largest R-hat, or NaN. */
    public double rhat() {
        return rhat;
    }

    private void checkCopies(Points sample) {
        Map<List<Double>, Integer> seen = new HashMap<>();
        for (int[] rows : timeline.rowsByChain(sample.indices())) {
            int chain = timeline.chain(sample.indices()[rows[0]]);
            List<Double> mark = Arrays.stream(rows)
                    .limit(OPENING)
                    .mapToObj(i -> sample.x()[0][i])
                    .toList();
            Integer earlier = mark.stream().distinct().count() < 10 ? null : seen.putIfAbsent(mark, chain);
            if (earlier != null && !copies) {
                copies = true;
                findings.add(WarningCode.REPEATED_CHAIN.finding(chain + 1, earlier + 1));
            }
        }
    }

    private void checkMixing(Points sample, List<String> names) {
        int slots = 2 * Math.max(1, timeline.slots(sample.size(), BATCHES) / 2);
        int[] batches = timeline.batches(sample.indices(), Timeline.Span.ALL, slots);
        int quantities = names.size() + (sample.known().size() == sample.size() ? 1 : 0);
        List<Mixing> all = Parallel.map(
                quantities,
                j -> j < names.size()
                        ? mixing(names.get(j), sample.x()[j], sample, batches, slots, quantities)
                        : mixing("the log density", sample.logQ(), sample, batches, slots, quantities));
        rhat = all.stream().mapToDouble(Mixing::rhat).max().orElseThrow();
        Optional<Mixing> worst =
                all.stream().filter(m -> m.rhat > m.threshold).max(Comparator.comparingDouble(Mixing::rhat));
        worst.ifPresent(m -> findings.add(WarningCode.CHAINS_DISAGREE.finding(m.rhat, m.name, m.threshold)));
        // The least of many noisy sizes is too small by chance, so a low quantile stands for it.
        Mixing slow = all.stream()
                .sorted(Comparator.comparingDouble(Mixing::effective))
                .skip(quantities / 20)
                .findFirst()
                .orElseThrow();
        if (worst.isEmpty() && timeline.draws() <= 100L * MOST_DRAWS) {
            checkSize(slow.effective, slow.name);
        }
    }

    private void checkSize(double effective, String name) {
        if (effective < FEWEST_EFFECTIVE) {
            findings.add(WarningCode.FEW_EFFECTIVE_DRAWS.finding(effective, name, FEWEST_EFFECTIVE));
        }
    }

    /** The bulk and the folded statistic of Vehtari and others (2021), whichever is worse. */
    private Mixing mixing(String name, double[] values, Points sample, int[] batches, int slots, int quantities) {
        WeightedQuantiles sorted = new WeightedQuantiles(values, sample.weights());
        double[] ranks = Arrays.stream(values).map(sorted::rank).toArray();
        Mixing bulk = mixing(name, scores(ranks), sample.weights(), batches, slots, quantities);
        double[] folded =
                Arrays.stream(ranks).map(rank -> Math.abs(2 * rank - 1)).toArray();
        Mixing tails = mixing(name, scores(folded), sample.weights(), batches, slots, quantities);
        Mixing worse = tails.rhat - tails.threshold > bulk.rhat - bulk.threshold ? tails : bulk;
        return new Mixing(name, worse.rhat, worse.threshold, bulk.effective);
    }

    private Mixing mixing(String name, double[] scores, double[] weights, int[] batches, int slots, int quantities) {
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

    /** Compares log q early in each chain with its second half, on a scale where that half has normal quantiles. */
    private void checkBurnIn(Points sample, List<int[]> chains) {
        double[] times = timeline.times(sample.indices());
        double[] late = Points.gather(sample.logQ(), Points.where(times.length, i -> times[i] >= 0.5));
        WeightedQuantiles sorted = WeightedQuantiles.of(late);
        double lowest = sorted.quantile(0);
        double tail = Math.max(sorted.median() - lowest, 1e-9);
        double time = Math.min(
                Variance.autocorrelationTime(
                        scores(Arrays.stream(late).map(sorted::rank).toArray())),
                times.length / 50.0);
        double worst = EARLY;
        Finding found = null;
        for (int[] rows : chains) {
            double[] logQ = Points.gather(sample.logQ(), Arrays.copyOf(rows, rows.length / 2));
            double[] ranks = Arrays.stream(logQ).map(sorted::rank).toArray();
            double sum = 0;
            for (int i = 0; i < logQ.length; i++) {
                double rank = Math.max(0.5 / late.length, Math.min(1 - 0.5 / late.length, ranks[i]));
                // Past the lowest late value, each further distance from the median to it counts three units more.
                sum += Math.sqrt(2) * Erf.erfInv(1 - 2 * rank)
                        + 3 * Math.min(100, Math.max(0, lowest - logQ[i]) / tail);
                double score = Math.abs(sum) / Math.sqrt((i + 1) * Math.min(i + 1, Math.max(1, time)));
                if (score > worst) {
                    worst = score;
                    found = WarningCode.BURN_IN.finding(
                            i + 1, timeline.chain(sample.indices()[rows[0]]) + 1, score, EARLY);
                }
            }
        }
        burnIn = found != null;
        Optional.ofNullable(found).ifPresent(findings::add);
    }
}
