package warpbridge.internal.estimate;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import warpbridge.internal.diagnose.ChainChecks;
import warpbridge.internal.diagnose.Degeneracy;
import warpbridge.internal.diagnose.RepeatedRows;
import warpbridge.internal.diagnose.RowOrder;
import warpbridge.internal.diagnose.StuckChains;
import warpbridge.internal.diagnose.WarningCode;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.folds.FoldPlan;
import warpbridge.internal.folds.Subsample;
import warpbridge.internal.output.CostLedger;
import warpbridge.internal.target.Target;
import warpbridge.run.Settings;
import warpbridge.run.Split;
import warpbridge.run.Warning;

/**
 * Examines the driver's sample before any fit, and mends the plan for what it finds: sorted rows lose their order, stuck
 * chains are left out, and copies of chains or rows are kept together so that they do not count as new draws.
 */
final class DrawReview {
    private static final String STAGE = "check draws";

    private final List<Warning> warnings = new ArrayList<>();
    private final Settings settings;
    private final RowOrder order;
    private final FoldPlan first;
    private FoldPlan plan;
    private Subsample sample;
    private final ChainChecks chains;

    /** @param scan takes the sample of a plan */
    DrawReview(
            Layout layout,
            Target target,
            Settings settings,
            FoldPlan first,
            CostLedger ledger,
            Function<FoldPlan, Subsample> scan) {
        this.settings = settings;
        this.first = first;
        plan = first;
        sample = scan.apply(first);
        order = ledger.run(STAGE, () -> {
            Degeneracy.refuse(sample.points(), target);
            return RowOrder.of(sample.points(), plan.timeline(), target.coordinates());
        });
        if (losesOrder(layout)) {
            Layout unordered =
                    new Layout(layout.lengths(), Layout.Order.UNORDERED, layout.weighted(), layout.recorded());
            plan = FoldPlan.of(unordered, target.dimension(), settings, first.split() != Split.NONE);
            // Windows of sorted rows are no fair sample.
            sample = plan.windows() == null ? sample : scan.apply(plan);
        }
        StuckChains.of(sample.points(), plan.timeline()).ifPresent(stuck -> {
            warnings.add(stuck.warning(layout.chains()));
            plan = plan.with(plan.timeline().without(stuck.chains()));
            sample = sample.within(plan.timeline());
        });
        chains = ledger.run(
                STAGE,
                () -> ChainChecks.of(
                        sample.points(),
                        sample.openings(),
                        plan.timeline(),
                        target.coordinates(),
                        settings.isIndependent()));
        warnings.addAll(chains.warnings());
        if (chains.hasCopies()) {
            plan = plan.with(plan.timeline().asEnsemble());
        } else {
            RepeatedRows.of(sample.points(), plan.timeline()).ifPresent(this::keepTogether);
        }
    }

    /** Weighted rows are often in order of likelihood, as nested sampling leaves them, so only a chain's order is kept. */
    private boolean losesOrder(Layout layout) {
        boolean weighted = !sample.points().hasEqualWeights();
        if (order.isSorted() && !weighted && !settings.isIndependent()) {
            warnings.add(WarningCode.SORTED_ROWS.warning(order.sortedBy()));
        }
        return order.isSorted()
                || weighted
                        && plan.windows() == null
                        && (settings.isIndependent() || !order.serial() && layout.chains() == 1);
    }

    private void keepTogether(RepeatedRows repeated) {
        Timeline timeline = plan.timeline();
        boolean whole = plan.windows() == null;
        double effect =
                repeated.designEffect(whole ? 1 : (double) sample.points().size() / timeline.draws());
        warnings.add(WarningCode.RESAMPLED_ROWS.warning(100 * repeated.share(), effect));
        timeline = whole ? timeline.withTimes(repeated.times(order.serial())) : timeline;
        plan = plan.with(whole && !settings.isIndependent() ? timeline : timeline.withDesignEffect(effect));
    }

    FoldPlan plan() {
        return plan;
    }

    boolean changedPlan() {
        return !plan.equals(first);
    }

    Subsample sample() {
        return sample;
    }

    ChainChecks chains() {
        return chains;
    }

    List<Warning> warnings() {
        return warnings;
    }

    /** Whether the draws' dependence is accounted for, by their order or by the user's word. */
    boolean knowsDependence() {
        return order.serial() || settings.isIndependent();
    }

    /** What a result says of the weights, if there are any. */
    Optional<String> note() {
        Points points = sample.points();
        return points.hasEqualWeights()
                ? Optional.empty()
                : Optional.of(String.format(
                        Locale.ROOT,
                        "The draws were weighted. Their weights leave them worth %.0f%% of their number.",
                        100 * points.effectiveSize() / points.size()));
    }
}
