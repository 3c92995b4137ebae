package warpbridge.internal.diagnose;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import warpbridge.internal.bridge.PooledEstimate;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.verdict.ErrorBudget;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;

/**
 * The checks of an estimate, once the harmless causes of a mismatch have been ruled in or out. Chains that stayed out of a region
 * are tested where they did go. A column may have been taken for weights that is none, or rows shuffled from a chain. Under
 * those two the draws say less than their number suggests, so the bridge is solved again with a design effect on them, and
 * leans on the auxiliary draws.
 */
public record Diagnosis(PooledEstimate pooled, Mismatch mismatch, List<Finding> findings) {
    /** The probability under which clumps count as seen. */
    private static final double CLUMPED = 1e-3;

    /** The largest score that chance gives in a few dozen tests. */
    private static final double BY_CHANCE = 3.5;

    /** A chain's slowest direction may be this much slower than the typical one, which the clumps measure. */
    private static final double SLOWEST = 10;

    /** The longest autocorrelation time that may be assumed of one chain with no order and no clumps in sight. */
    private static final double UNSEEN = 12;

    /** A mismatch that only fewer effective draws than this would explain is put down to the density. */
    private static final double FEWEST_PLAUSIBLE = 20;

    /** Effective draws that the design effect leaves at least, since the bridge needs some to measure its overlap. */
    private static final double FEWEST = 50;

    /** Rows held out from a shuffled chain are near copies of those that were fitted, so the fit's tails are untested. This is the part of the mass beyond the draws that it may miss. The coverage study's shuffled rows check it. */
    private static final double UNREACHED = 0.5;

    /**
     * The two samples of the last fold.
     *
     * @param compare tests the draws against the auxiliary draws, within the points that its argument keeps
     * @param clumpsOfAll the keenest test of clumps, for one chain with no order
     * @param serial whether the rows' order shows how they depend on each other, or the user has vouched for them
     * @param unvisited if the sampler diverged, and the auxiliary draws can measure what it missed
     */
    public record Samples(
            Function<UnaryOperator<Points>, MomentCheck.Comparison> compare,
            Supplier<Clumping> clumpsOfAll,
            DrawSource draws,
            boolean serial,
            Optional<UnvisitedMass> unvisited,
            List<String> names,
            double resolution) {}

    public static Diagnosis of(PooledEstimate pooled, Samples given) {
        Optional<UnvisitedMass> gaps =
                given.unvisited.filter(mass -> !mass.gaps().isEmpty());
        MomentCheck.Comparison samples = given.compare.apply(
                points -> gaps.map(mass -> mass.reached(points)).orElse(points));
        // The sums of l cannot be cut to a region.
        Mismatch worst = (gaps.isPresent() ? Mismatch.NONE : BridgeChecks.slopeTest(pooled, given.resolution))
                .worse(samples.mismatch());
        Optional<Cause> cause = falseWeights(worst, samples)
                .or(() -> given.serial
                        ? Optional.empty()
                        : shuffling(
                                worst,
                                Optional.of(given.clumpsOfAll)
                                        .filter(test -> given.draws.layout().chains() == 1
                                                && (worst.isSuspect() || !hasUnevenModes(pooled)))
                                        .map(Supplier::get)
                                        .filter(found -> !found.equals(Clumping.NONE))
                                        .orElseGet(samples::clumping),
                                given.draws.layout()));
        PooledEstimate solved = cause.map(found -> pooled.withDesignEffect(Math.max(
                        1, Math.min(found.designEffect, pooled.main().optimal().drawsSize() / FEWEST))))
                .orElse(pooled);
        List<Finding> findings = new ArrayList<>();
        given.unvisited
                .map(mass -> mass.finding(given.draws.divergences(), given.names, worst.isSuspect()))
                .or(() -> divergences(given.draws))
                .ifPresent(findings::add);
        cause.ifPresent(found -> findings.add(found.finding));
        findings.addAll(BridgeChecks.of(solved, worst).findings());
        return new Diagnosis(solved, worst, findings);
    }

    /** Where nothing measures what the chains missed, a single divergence counts. */
    public static Optional<Finding> divergences(DrawSource draws) {
        return draws.divergences() == 0
                ? Optional.empty()
                : Optional.of(WarningCode.DIVERGENCES.finding(draws.divergences()));
    }

    /** Modes in the wrong shares would pass for clumps. */
    private static boolean hasUnevenModes(PooledEstimate pooled) {
        return BridgeChecks.of(pooled, Mismatch.NONE).findings().stream()
                .anyMatch(found -> found.is(WarningCode.MODE_WEIGHTS));
    }

    private record Cause(Finding finding, double designEffect) {}

    private static Optional<Cause> falseWeights(Mismatch worst, MomentCheck.Comparison samples) {
        boolean fitsWithout = worst.isSuspect()
                && samples.unweighted()
                        .filter(plain -> plain.probability() > 10 * Mismatch.SUSPECT)
                        .isPresent();
        return fitsWithout
                ? Optional.of(new Cause(
                        WarningCode.NOT_WEIGHTS.finding(worst.subject(), worst.score()),
                        Math.pow(worst.score() / 2, 2)))
                : Optional.empty();
    }

    private static Optional<Cause> shuffling(Mismatch worst, Clumping clumps, Layout draws) {
        boolean seen = clumps.probability() < CLUMPED;
        double time = Math.min(Clumping.autocorrelationTime(clumps.excess()), draws.draws() / 10.0);
        double plausible =
                seen ? Math.min(SLOWEST * time, draws.draws() / FEWEST_PLAUSIBLE) : draws.chains() == 1 ? UNSEEN : 1;
        if (!(worst.isSuspect() ? Math.pow(worst.score() / BY_CHANCE, 2) < plausible && plausible > 1 : seen)) {
            return Optional.empty();
        }
        double effect = Math.max(time, worst.isSuspect() ? Math.pow(worst.score() / 2, 2) : 1);
        String sign = seen
                ? "they lie in clumps"
                : String.format(
                        Locale.ROOT, "%s is %.1f standard errors from the density's", worst.subject(), worst.score());
        return Optional.of(new Cause(
                WarningCode.SHUFFLED_ROWS
                        .finding(sign, effect)
                        .widening(ErrorBudget.Part.MISSED_MASS, UNREACHED * effect / draws.draws()),
                SLOWEST * effect));
    }
}
