package warpbridge.internal.output;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import warpbridge.internal.bridge.BridgeSolution;
import warpbridge.internal.bridge.BridgeVariance;
import warpbridge.internal.bridge.FoldEstimate;
import warpbridge.internal.bridge.PooledEstimate;
import warpbridge.internal.diagnose.Mismatch;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Transport;
import warpbridge.run.Bridge;

/** The sections of a result that describe a bridge and its proposal. */
public final class BridgeSections {
    private BridgeSections() {}

    /** @param correction what the findings added to the estimate, so that the folds stand beside it */
    public static Details of(
            PooledEstimate pooled, double correction, double rhat, Mismatch mismatch, Details.Plots plots) {
        Details.Diagnostics diagnostics = new Details.Diagnostics(
                pooled.mean(BridgeSolution::overlap),
                pooled.total(BridgeSolution::overlapDraws),
                pooled.total(BridgeSolution::drawsSize),
                (long) pooled.total(bridged -> bridged.draws().count()),
                (long) pooled.total(bridged -> bridged.other().count()),
                BridgeVariance.ofDraws(pooled) / BridgeVariance.of(pooled).value(),
                BridgeVariance.projectedError(pooled, 4, 1),
                BridgeVariance.projectedError(pooled, 1, 4),
                pooled.main().tails().shape(),
                rhat,
                mismatch.score());
        List<Details.Fold> folds = new ArrayList<>();
        for (FoldEstimate fold : pooled.folds()) {
            folds.add(new Details.Fold(
                    fold.estimate() + correction,
                    BridgeVariance.of(fold).standardError(),
                    pooled.weights()[folds.size()],
                    fold.chosen().draws().count(),
                    fold.chosen().other().count()));
        }
        return Details.NONE
                .with(Details.DIAGNOSTICS, diagnostics)
                .with(Details.FOLDS, folds)
                .with(Details.PLOTS, plots);
    }

    /** @param effort of the fit that searched for the proposal */
    public static Details.Choice choice(
            Fit fit, Fit.Effort effort, Bridge bridge, List<String> coordinates, int annealingSteps) {
        Mixture mixture = fit.proposal().mixture();
        Transport transport = fit.proposal().transport();
        boolean marginal = transport.conditionals().isEmpty();
        return new Details.Choice(
                bridge.name().toLowerCase(Locale.ROOT),
                mixture.covarianceForm(),
                mixture.base().label(),
                mixture.base().defensiveWeight(),
                marginal ? transport.size() : 0,
                fit.loss().isPresent(),
                fit.tried(),
                marginal ? null : Details.Conditionals.of(transport, effort, coordinates, annealingSteps));
    }
}
