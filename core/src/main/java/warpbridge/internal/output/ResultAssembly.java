package warpbridge.internal.output;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import warpbridge.internal.bridge.BridgeSolution;
import warpbridge.internal.bridge.BridgeVariance;
import warpbridge.internal.bridge.FoldEstimate;
import warpbridge.internal.bridge.PooledEstimate;
import warpbridge.internal.diagnose.BridgeChecks;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.proposal.ConditionalWarp;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.MixtureFile;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.run.Warning;

/** Puts together the result of a bridge. With one input it is a log constant, and with two a log ratio. */
public final class ResultAssembly {
    private final PooledEstimate pooled;
    private final BridgeChecks checks;
    private final Settings settings;
    private final List<Layout> inputs;
    private Fit fit;
    private List<String> kernels;
    private Object mixture;

    private Details.Conditionals conditionals;
    private long gradients;

    public ResultAssembly(PooledEstimate pooled, BridgeChecks checks, Settings settings, List<Layout> inputs) {
        this.pooled = pooled;
        this.checks = checks;
        this.settings = settings;
        this.inputs = inputs;
    }

    /** For a bridge that used a proposal: the last fold's, and the kernels that evaluated it. */
    public ResultAssembly fitted(Fit lastFit, Set<String> usedKernels) {
        fit = lastFit;
        kernels = List.copyOf(usedKernels);
        return this;
    }

    /** For a bridge with auxiliary draws: adds {@code mixture.json}, and what all the fits and paths asked of the model. */
    public ResultAssembly sampled(List<String> coordinates, Fit.Effort effort, int annealingSteps, long pathGradients) {
        mixture = MixtureFile.tree(fit.proposal(), coordinates);
        gradients = effort.gradients() + pathGradients;
        conditionals = fit.proposal().transport() instanceof ConditionalWarp warp
                ? Details.Conditionals.of(warp, effort, coordinates, annealingSteps)
                : null;
        return this;
    }

    public TypedResult result(List<Warning> warnings, double rhat, List<Details.Stage> stages, Details.Plots plots) {
        Result headline = new Result(
                inputs.size() == 1 ? "log_constant" : "log_ratio",
                pooled.estimate(),
                BridgeVariance.standardError(pooled),
                warnings,
                fit == null
                        ? "bridge"
                        : conditionals != null && conditionals.annealingSteps() > 0
                                ? "annealed-bridge"
                                : settings.method().label(),
                fit == null ? 0 : fit.proposal().mixture().size(),
                fit == null ? 0 : fit.proposal().mixture().dimension(),
                inputs.stream().mapToInt(Layout::chains).sum(),
                inputs.stream().mapToLong(Layout::draws).sum(),
                stages.stream().mapToLong(Details.Stage::evaluations).sum(),
                settings.seed(),
                Map.of());
        return new TypedResult(
                headline,
                new Details(
                        fit == null ? null : choice(),
                        diagnostics(rhat),
                        folds(),
                        stages,
                        kernels,
                        plots,
                        mixture,
                        null,
                        null,
                        fit == null ? null : gradients,
                        null,
                        null));
    }

    private Details.Choice choice() {
        Mixture fitted = fit.proposal().mixture();
        return new Details.Choice(
                settings.bridge().name().toLowerCase(Locale.ROOT),
                fitted.covarianceForm(),
                fitted.base().label(),
                fitted.base().defensiveWeight(),
                conditionals == null ? fit.proposal().transport().size() : 0,
                fit.isRefitted(),
                fit.tried(),
                conditionals);
    }

    private Details.Diagnostics diagnostics(double rhat) {
        return new Details.Diagnostics(
                pooled.mean(BridgeSolution::overlap),
                pooled.total(BridgeSolution::overlapDraws),
                pooled.total(BridgeSolution::drawsSize),
                (long) pooled.total(bridged -> bridged.draws().count()),
                (long) pooled.total(bridged -> bridged.other().count()),
                BridgeVariance.drawsShare(pooled),
                BridgeVariance.projectedError(pooled, 4, 1),
                BridgeVariance.projectedError(pooled, 1, 4),
                pooled.main().tails().shape(),
                rhat,
                checks.mismatch().score());
    }

    private List<Details.Fold> folds() {
        return IntStream.range(0, pooled.folds().size())
                .mapToObj(f -> {
                    FoldEstimate fold = pooled.folds().get(f);
                    return new Details.Fold(
                            fold.estimate(),
                            BridgeVariance.of(fold).standardError(),
                            pooled.weights()[f],
                            fold.chosen().draws().count(),
                            fold.chosen().other().count());
                })
                .toList();
    }
}
