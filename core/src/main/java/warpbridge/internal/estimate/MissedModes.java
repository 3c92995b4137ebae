package warpbridge.internal.estimate;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import warpbridge.internal.bridge.BridgeVariance;
import warpbridge.internal.diagnose.SamplerChecks;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.engine.Context;
import warpbridge.internal.modes.GuidedSampler;
import warpbridge.internal.modes.ModeSearch;
import warpbridge.internal.modes.ModeShares;
import warpbridge.internal.modes.Modes;
import warpbridge.internal.modes.Peak;
import warpbridge.internal.modes.UnvisitedModes;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.RunLog;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.target.RestrictedTarget;
import warpbridge.internal.verdict.Assessment;
import warpbridge.internal.verdict.ErrorBudget;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.run.InputException;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.run.Verdict;

/**
 * Follows an estimate with a search for modes that its draws lack. If there are some, new chains that move between all the
 * modes are bridged, and their estimate replaces that of the draws. Adding the two would count twice whatever the first
 * holds of those modes already, through overlapping tails or a symmetry.
 */
final class MissedModes {
    /** Under this share of the mass, missed modes only widen the error. A usual sample would give them a few draws. */
    private static final double SLIGHT = 1e-3;
    /** Four standard errors of a share among 2,500 effective draws. */
    private static final double SHARE_NOISE = 0.04;
    /** As many as the walkers of {@code sample}. */
    private static final int CHAINS = 16;
    /** The steps between a chain's kept draws are this many plus d: a few accepted jumps, or a third of a random walk's. */
    private static final int THINNING = 20;
    /** Missed modes whose peaks the result lists. */
    private static final int MOST_LISTED = 32;

    private final Context context;
    private final Problem problem;
    private final TypedResult fromDraws;
    private final Settings settings;
    private final RunLog log;
    private final Points draws;
    private final Modes found;

    /** Runs the search. {@code settings} hold the cap of the whole run. */
    MissedModes(Problem problem, TypedResult fromDraws, Settings settings, Context context) {
        this.context = context;
        this.problem = problem;
        this.fromDraws = fromDraws;
        this.settings = settings;
        log = new RunLog(context.progress(), settings);
        log.include(fromDraws.details());

        draws = problem.draws().points();
        found = log.run(
                "search for modes",
                () -> ModeSearch.run(problem.target(), null, draws, log.left() / 2, problem.key("search", 0), context),
                Modes::evaluations);
        log.countGradients(found.gradients());
    }

    /** The settings for the draws' own bridge, which gets a quarter of a cap if a search follows. */
    static Settings leftToDraws(Settings settings) {
        if (!settings.searchesModes() || settings.maxEvaluations().isEmpty()) {
            return settings;
        }
        long cap = settings.maxEvaluations().getAsLong();
        if (cap < ModeSearch.FEWEST_EVALUATIONS) {
            throw new InputException(
                    "--max-evaluations",
                    "a search for modes needs at least " + ModeSearch.FEWEST_EVALUATIONS + " for each model",
                    "Raise the cap, or leave out --search-modes.");
        }
        return settings.withMaxEvaluations(cap / 4);
    }

    TypedResult result() {
        if (found.peaks().stream().allMatch(Peak::isVisited)) {
            return kept(UnvisitedModes.NONE);
        }
        if (problem.target().dimension() > ModeSearch.MOST_SAMPLED_DIMENSIONS) {
            return kept(UnvisitedModes.approximated(
                    found, draws, fromDraws.headline().estimate()));
        }
        GuidedSampler sampler = log.run(
                "fit the modes",
                () -> GuidedSampler.adapted(
                        problem.target(), found, log.left() / 3, problem.key("adapt", 0), context.engine()),
                GuidedSampler::evaluations);
        int each = (int) Math.min(found.drawsToBridge(), log.left() / 8) / CHAINS;
        int steps = (int) Math.min((long) each * (THINNING + problem.target().dimension()), log.left() / 2 / CHAINS);
        long before = sampler.evaluations();
        List<Points> chains = log.run(
                "sample the modes", () -> sampler.sample(CHAINS, steps, each), done -> sampler.evaluations() - before);
        ModeShares shares = new ModeShares(found, sampler.mixture(), Points.join(chains));
        UnvisitedModes missed = UnvisitedModes.sampled(found, shares, draws);
        return missed.share() < SLIGHT ? kept(missed) : weighed(missed, shares, bridge(chains));
    }

    /** With the default method, since the user's choices were made for other draws. */
    private TypedResult bridge(List<Points> chains) {
        Settings own = Settings.defaults().withSeed(settings.seed());
        own = settings.maxEvaluations().isPresent() ? own.withMaxEvaluations(log.left()) : own;
        own = settings.targetError().isPresent()
                ? own.withTargetError(settings.targetError().getAsDouble())
                : own;
        TypedResult whole = Estimator.estimate(
                problem.name() + "-all-modes",
                new ArrayDraws(
                        chains.stream().map(Points::x).toArray(double[][][]::new),
                        null,
                        Layout.Order.CHAINS,
                        context.engine()),
                null,
                RestrictedTarget.free(problem.target()),
                own,
                context);
        log.include(whole.details());

        return whole;
    }

    /** The bridges have the last word, since chains that seldom change modes give rough shares. */
    private TypedResult weighed(UnvisitedModes missed, ModeShares shares, TypedResult whole) {
        Result one = fromDraws.headline();
        Result all = whole.headline();
        double gain = all.estimate() - one.estimate();
        double margin = BridgeVariance.Disagreement.THRESHOLD
                * BridgeVariance.ofIndependent(one.standardError(), all.standardError());
        if (all.verdict() == Verdict.UNRELIABLE || gain < -margin) {
            return kept(missed);
        }
        if (gain < margin && gain + margin < missed.shortfall()) {
            return kept(UnvisitedModes.NONE);
        }
        List<Finding> findings =
                new ArrayList<>(List.of(WarningCode.MODES_ADDED.finding(count(missed), 100 * missed.share(), gain)));
        for (Finding found : fromDraws.assessment().findings()) {
            // Missed modes can make good draws fail a check. A faulty model stays one, and a symmetry's finding has
            // been answered.
            boolean ofModel = WarningCode.isAboutPrior(found) || found.is(WarningCode.JACOBIAN_TWICE);
            if (!found.is(WarningCode.MODE_MISSED) && !found.is(WarningCode.SYMMETRIC_MODES)) {
                findings.add(
                        ofModel
                                ? found
                                : found.superseded()
                                        .prefixed("The given draws, which the estimate does not rest on: "));
            }
        }
        whole.assessment().findings().stream()
                .filter(found -> !findings.contains(found) && !WarningCode.isAboutPrior(found))
                .toList()
                .forEach(found -> findings.add(found.prefixed("The search's own chains: ")));
        findings.addAll(SamplerChecks.ofSearch(shares.massFoundOnce(), shares.log10StartsNeeded()));
        Assessment own = whole.assessment();
        return assembled(
                whole,
                new Assessment(own.measured(), own.measuredError(), findings)
                        .widened(ErrorBudget.Part.MISSED_MODES, shares.massFoundOnce()),
                missed);
    }

    private static String count(UnvisitedModes missed) {
        return missed.modes().size() == 1 ? "a mode" : missed.modes().size() + " modes";
    }

    /** The draws' own estimate, with an error that spans the modes that it lacks, unless a symmetry has counted them. */
    private TypedResult kept(UnvisitedModes unvisited) {
        double imageShare = -Math.expm1(
                fromDraws.assessment().measured() - fromDraws.assessment().estimate());
        UnvisitedModes missed =
                imageShare > 0 && unvisited.share() < imageShare + SHARE_NOISE ? UnvisitedModes.NONE : unvisited;
        List<Finding> lacking = missed.share() < SLIGHT
                ? List.of()
                : List.of(WarningCode.MODES_NOT_ADDED.finding(count(missed), 100 * missed.share(), missed.shortfall()));
        return assembled(
                fromDraws,
                fromDraws.assessment().with(lacking).widened(ErrorBudget.Part.MISSED_MODES, missed.shortfall()),
                missed);
    }

    /** The counts of chains and draws stay those of the user's input. */
    private TypedResult assembled(TypedResult chosen, Assessment assessment, UnvisitedModes missed) {
        TypedResult.Subject input = fromDraws.subject();
        Details.ModeSearch search = new Details.ModeSearch(
                found.climbs(),
                found.peaks().size(),
                missed.share(),
                chosen != fromDraws,
                fromDraws.assessment().estimate(),
                missed.modes().stream().limit(MOST_LISTED).map(this::described).toList());
        Finding note = WarningCode.MODES_SEARCHED.finding(
                found.climbs(),
                search.modes()
                        + (search.modes() == 1 ? " mode" : " modes")
                        + (missed.share() < SLIGHT ? ", and no mass of note that the estimate lacks" : ""));
        return new TypedResult(
                chosen.subject().of(input.quantity(), input.chains(), input.draws()),
                assessment.with(List.of(note)),
                log.into(chosen.details()).with(Details.MODE_SEARCH, search));
    }

    private Details.MissedMode described(UnvisitedModes.Mode mode) {
        double[][] natural = problem.target().toParameters(Points.transposed(new double[][] {mode.peak()}));
        List<String> columns = Variable.columnNames(problem.target().parameters());
        Map<String, Double> peak = new LinkedHashMap<>();
        for (int c = 0; c < natural.length; c++) {
            peak.put(columns.get(c), natural[c][0]);
        }
        return new Details.MissedMode(mode.share(), peak);
    }
}
