package warpbridge.internal.wanglandau;

import java.util.ArrayList;
import java.util.List;
import warpbridge.internal.bridge.BridgeVariance;
import warpbridge.internal.diagnose.SamplerChecks;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.engine.Context;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.modes.Box;
import warpbridge.internal.modes.GuidedSampler;
import warpbridge.internal.modes.ModeSearch;
import warpbridge.internal.modes.ModeShares;
import warpbridge.internal.modes.Modes;
import warpbridge.internal.modes.Moves;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.RunLog;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.target.RestrictedTarget;
import warpbridge.internal.target.Target;
import warpbridge.internal.verdict.Assessment;
import warpbridge.internal.verdict.ErrorBudget;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.run.InputException;
import warpbridge.run.Result;
import warpbridge.run.SampleSettings;
import warpbridge.run.Settings;

/**
 * Estimates log c from a model alone (the paper's section 5). A search finds the modes, and short chains fit a mixture
 * to them. That mixture guides the Wang-Landau walkers, whose draws are then bridged.
 */
public final class WangLandauSampler {

    private final Target model;
    private final Settings settings;
    private final SampleSettings sampling;
    private final Context context;
    private final RunLog log;
    private final Modes modes;
    private final RestrictedTarget target;
    private final EnergyProposal proposal;

    /** Finds the modes and adapts the proposal. */
    private WangLandauSampler(Target model, Settings settings, SampleSettings sampling, Context context) {
        this.model = model;
        this.settings = settings;
        this.sampling = sampling;
        this.context = context;
        log = new RunLog(context.progress(), settings);
        if (log.left() < ModeSearch.FEWEST_EVALUATIONS) {
            throw new InputException(
                    "--max-evaluations",
                    "sampling needs at least " + ModeSearch.FEWEST_EVALUATIONS,
                    "Raise the cap, or give draws to the estimate command.");
        }
        Box given = sampling.region().isEmpty() ? null : Box.given(sampling.region(), model.dimension());
        Target searched = given == null ? model : new RestrictedTarget(model, given);
        modes = log.run(
                "search for modes",
                () -> ModeSearch.run(
                        searched,
                        given,
                        Points.empty(model.dimension()),
                        log.left() / 5 * 2,
                        RandomKeys.of(settings.seed(), "search"),
                        context),
                Modes::evaluations);
        GuidedSampler guided = log.run(
                "fit the modes",
                () -> GuidedSampler.adapted(
                        searched, modes, log.left() / 4, RandomKeys.of(settings.seed(), "adapt"), context.engine()),
                GuidedSampler::evaluations);
        Points draws = guided.draws();
        target = new RestrictedTarget(model, given == null ? Box.around(draws.x()) : given);
        proposal = EnergyProposal.of(guided.mixture(), Moves.ALL, draws).withEdges(sampling.energyEdges());
    }

    public static SamplerOutput run(Target model, Settings settings, SampleSettings sampling, Context context) {
        return new WangLandauSampler(model, settings, sampling, context).run();
    }

    private SamplerOutput run() {
        WalkerRuns walks = walk(log.left() / 5 * 3);
        Settings bridging = settings.maxEvaluations().isPresent() ? settings.withMaxEvaluations(log.left()) : settings;
        // The search's box only keeps the walkers finite. The user's box defines the integral.
        TypedResult bridge = walks.bridge(
                sampling.region().isEmpty() ? model : target,
                modes.drawsToBridge(),
                bridging.withSearchModes(false),
                context);
        Result bridged = bridge.headline();
        // The walkers start in the modes, so there is no burn-in for a user to drop.
        Assessment assessment = new Assessment(
                bridge.assessment().measured(),
                bridge.assessment().measuredError(),
                bridge.assessment().findings().stream()
                        .filter(found -> !found.is(WarningCode.BURN_IN))
                        .toList());
        List<Finding> findings = new ArrayList<>();
        ModeShares shares = new ModeShares(modes, proposal.proposal(), Points.join(walks.draws()));
        double foundOnce = shares.massFoundOnce();
        SamplerChecks.ofWalkers(
                        Math.abs(walks.estimate() - assessment.measured()),
                        BridgeVariance.ofIndependent(walks.standardError(), bridged.standardError()))
                .ifPresent(findings::add);
        findings.addAll(SamplerChecks.ofSearch(foundOnce, shares.log10StartsNeeded()));
        Details.WangLandau own = new Details.WangLandau(
                walks.estimate(),
                walks.standardError(),
                sampling.walkers(),
                proposal.bins(),
                modes.peaks().size());
        log.include(bridge.details());
        log.countGradients(modes.gradients());
        TypedResult result = new TypedResult(
                bridge.subject(),
                assessment.widened(ErrorBudget.Part.MISSED_MODES, foundOnce).with(findings),
                log.into(bridge.details()).with(Details.WANG_LANDAU, own));
        return new SamplerOutput(
                result,
                Variable.columnNames(model.variables()),
                walks.draws().stream().map(draws -> model.toNatural(draws.x())).toArray(double[][][]::new),
                walks.draws().stream()
                        .map(draws -> Tabulate.doubles(draws.weights(), w -> w * draws.size()))
                        .toArray(double[][]::new));
    }

    private WalkerRuns walk(long allowance) {
        int count = sampling.stages();
        double affordable =
                (double) allowance / sampling.walkers() / (Walker.totalSteps(1000, count) + 10.0 * count) * 1000;
        if (affordable < 100) {
            throw new InputException(
                    "--max-evaluations",
                    "it leaves the walkers under 100 steps a stage",
                    "Raise it, or lower --walkers or --stages.");
        }
        SampleSettings sizes = new SampleSettings(
                sampling.walkers(), count, (int) Math.min(sampling.steps(), affordable), List.of(), List.of());
        return log.run(
                "Wang-Landau",
                () -> new WalkerRuns(
                        target, proposal, sizes, RandomKeys.of(settings.seed(), "Wang-Landau"), context.engine()),
                WalkerRuns::evaluations);
    }
}
