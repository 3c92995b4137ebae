package warpbridge.internal.diagnose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.math3.special.Erf;
import warpbridge.internal.diagnose.SplitRhat.Mixing;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.math.Variance;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;

/** What the chains show before any fit: copies, disagreement, a burn-in, and too few effective draws. */
public final class ChainChecks {
    /** Effective draws under which an autocorrelation time is not to be trusted (Vehtari et al., 2021). */
    private static final double FEWEST_EFFECTIVE = 100;
    /** Standard errors. It is above the usual 4 because many starts of many chains are tried. */
    private static final double EARLY = 6;

    /** Two chains that agree in this many first draws are copies. */
    public static final int OPENING = 200;

    /** It bounds the time of R-hat. */
    private static final int MOST_DRAWS = 8000;

    private final List<Finding> findings = new ArrayList<>();
    private final Timeline timeline;
    private boolean copies;
    private boolean burnIn;
    private double rhat = Double.NaN;

    private ChainChecks(Timeline timeline) {
        this.timeline = timeline;
    }

    /** {@code independent} says that the order of the draws is to be ignored. */
    public static ChainChecks of(Points sample, Timeline timeline, List<String> names, boolean independent) {
        return of(sample, sample, timeline, names, independent, new LocalEngine());
    }

    /** @param openings the first draws of the chains, which the sample of a large input may miss */
    public static ChainChecks of(
            Points sample, Points openings, Timeline timeline, List<String> names, boolean independent, Engine engine) {
        ChainChecks checks = new ChainChecks(timeline);
        if (independent || !timeline.isOrdered()) {
            checks.checkSize(sample.effectiveSize(), "the parameters");
            return checks;
        }
        checks.checkCopies(openings);
        checks.checkMixing(SplitRhat.of(sample.thinned(MOST_DRAWS), names, timeline, engine));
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

    private void checkMixing(List<Mixing> all) {
        rhat = all.stream().mapToDouble(Mixing::rhat).max().orElseThrow();
        Optional<Mixing> worst =
                all.stream().filter(m -> m.rhat() > m.threshold()).max(Comparator.comparingDouble(Mixing::rhat));
        worst.ifPresent(m -> findings.add(WarningCode.CHAINS_DISAGREE.finding(m.rhat(), m.name(), m.threshold())));
        // The least of many noisy sizes is too small by chance, so a low quantile stands for it.
        Mixing slow = all.stream()
                .sorted(Comparator.comparingDouble(Mixing::effective))
                .skip(all.size() / 20)
                .findFirst()
                .orElseThrow();
        if (worst.isEmpty() && timeline.draws() <= 100L * MOST_DRAWS) {
            checkSize(slow.effective(), slow.name());
        }
    }

    private void checkSize(double effective, String name) {
        if (effective < FEWEST_EFFECTIVE) {
            findings.add(WarningCode.FEW_EFFECTIVE_DRAWS.finding(effective, name, FEWEST_EFFECTIVE));
        }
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
                        SplitRhat.scores(Arrays.stream(late).map(sorted::rank).toArray())),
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
