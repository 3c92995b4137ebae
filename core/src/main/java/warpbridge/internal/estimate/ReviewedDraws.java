package warpbridge.internal.estimate;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import warpbridge.internal.diagnose.ChainChecks;
import warpbridge.internal.diagnose.Degeneracy;
import warpbridge.internal.diagnose.RepeatedRows;
import warpbridge.internal.diagnose.RowOrder;
import warpbridge.internal.diagnose.StuckChains;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.folds.FoldPlan;
import warpbridge.internal.folds.Subsample;
import warpbridge.internal.output.RunLog;
import warpbridge.internal.target.Coordinates;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.run.Settings;

/**
 * Draws whose sample has been taken and examined, with a plan that is mended for what that found: sorted rows lose their order,
 * stuck chains are left out, and copies of chains or rows are kept together so that they do not count as new draws. It needs
 * coordinates, and no density.
 *
 * @param replanned whether the plan differs from the one that the layout alone gives
 * @param knowsDependence whether the draws' dependence is accounted for, by their order or by the user's word
 */
public record ReviewedDraws(
        DrawSource source,
        FoldPlan plan,
        boolean replanned,
        Subsample sample,
        ChainChecks chains,
        boolean knowsDependence,
        List<Finding> findings) {
    private static final String STAGE = "check draws";

    /**
     * @param fitted false if the proposal will owe nothing to these draws
     * @param scan takes the sample of a plan, with log q where that can be had
     */
    public static ReviewedDraws of(
            DrawSource source,
            Coordinates coordinates,
            Settings settings,
            boolean fitted,
            RunLog log,
            Engine engine,
            Function<FoldPlan, Subsample> scan) {
        Layout layout = source.layout();
        FoldPlan.require(layout, settings);
        FoldPlan first = FoldPlan.of(layout, coordinates.dimension(), settings, fitted);
        Subsample taken = scan.apply(first);
        RowOrder order = log.run(STAGE, () -> {
            Degeneracy.refuse(taken.points(), coordinates);
            return RowOrder.of(taken.points(), first.timeline(), coordinates.coordinates());
        });
        List<Finding> findings =
                new ArrayList<>(source.warnings().stream().map(Finding::of).toList());
        boolean weighted = !taken.points().hasEqualWeights();
        if (weighted) {
            findings.add(WarningCode.WEIGHTED_DRAWS.finding(
                    100 * taken.points().effectiveSize() / taken.points().size()));
        } else if (order.isSorted() && !settings.isIndependent()) {
            findings.add(WarningCode.SORTED_ROWS.finding(order.sortedBy()));
        }
        boolean losesOrder =
                order.isSorted() || weighted && first.windows() == null && !isChain(order, layout, settings);
        FoldPlan unordered = losesOrder
                ? FoldPlan.of(
                        new Layout(layout.lengths(), Layout.Order.UNORDERED, layout.weighted(), layout.recorded()),
                        coordinates.dimension(),
                        settings,
                        fitted)
                : first;
        // Windows of sorted rows are no fair sample.
        Subsample fair = losesOrder && unordered.windows() != null ? scan.apply(unordered) : taken;
        Optional<StuckChains> stuck = StuckChains.of(fair.points(), unordered.timeline());
        stuck.ifPresent(found -> findings.add(found.finding(layout.chains())));
        FoldPlan moving = stuck.map(found -> unordered.with(unordered.timeline().without(found.chains())))
                .orElse(unordered);
        Subsample sample = stuck.isPresent() ? fair.within(moving.timeline()) : fair;
        ChainChecks chains = log.run(
                STAGE,
                () -> ChainChecks.of(
                        sample.points(),
                        sample.openings(),
                        moving.timeline(),
                        coordinates.coordinates(),
                        settings.isIndependent(),
                        engine));
        findings.addAll(chains.findings());
        FoldPlan plan = chains.hasCopies() ? moving.with(moving.timeline().asEnsemble()) : moving;
        for (RepeatedRows repeated : chains.hasCopies()
                ? List.<RepeatedRows>of()
                : RepeatedRows.of(sample.points(), plan.timeline()).stream().toList()) {
            boolean whole = plan.windows() == null;
            double effect = repeated.designEffect(
                    whole
                            ? 1
                            : (double) sample.points().size() / plan.timeline().draws());
            findings.add(WarningCode.RESAMPLED_ROWS.finding(100 * repeated.share(), effect));
            Timeline together = whole ? plan.timeline().withTimes(repeated.times(order.serial())) : plan.timeline();
            plan = plan.with(whole && !settings.isIndependent() ? together : together.withDesignEffect(effect));
        }
        return new ReviewedDraws(
                source,
                plan,
                !plan.equals(first),
                sample,
                chains,
                order.serial() || settings.isIndependent(),
                findings);
    }

    /** Weighted rows are often in order of likelihood, as nested sampling leaves them, so only a chain's order is kept. */
    private static boolean isChain(RowOrder order, Layout layout, Settings settings) {
        return !settings.isIndependent() && (order.serial() || layout.chains() > 1);
    }

    public Points points() {
        return sample.points();
    }

    public Points within(Timeline.Span span) {
        return plan.within(points(), span);
    }

    public Timeline timeline() {
        return plan.timeline();
    }

    /** Values that lay on a bound, among the sample and these streamed passes. The sample is streamed again unless it is left out. */
    public Optional<Finding> movedValues(long streamed) {
        long moved = streamed + (plan.windows() == null || plan.leavesOutWindows() ? sample.moved() : 0);
        return moved == 0 ? Optional.empty() : Optional.of(WarningCode.ROUNDED_ONTO_BOUND.finding(moved));
    }
}
