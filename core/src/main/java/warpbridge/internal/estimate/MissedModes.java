package warpbridge.internal.estimate;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import warpbridge.internal.bridge.BridgeVariance;
import warpbridge.internal.diagnose.SamplerChecks;
import warpbridge.internal.diagnose.WarningCode;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.modes.GuidedSampler;
import warpbridge.internal.modes.ModeSearch;
import warpbridge.internal.modes.ModeShares;
import warpbridge.internal.modes.Modes;
import warpbridge.internal.modes.Peak;
import warpbridge.internal.modes.TruncatedTarget;
import warpbridge.internal.modes.UnvisitedModes;
import warpbridge.internal.output.CostLedger;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.TypedResult;
import warpbridge.run.InputException;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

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

    private final String name;
    private final Problem problem;
    private final TypedResult fromDraws;
    private final Settings settings;
    private final CostLedger ledger;
    private final Points draws;
    private final Modes found;
    private long gradients;

    /** Runs the search. {@code settings} hold the cap of the whole run. */
    MissedModes(String name, Problem problem, TypedResult fromDraws, Settings settings) {
        this.name = name;
        this.problem = problem;
        this.fromDraws = fromDraws;
        this.settings = settings;
        ledger = new CostLedger(problem.context.progress(), settings);
        ledger.include(fromDraws.details().stages());

        draws = problem.sample.points();
        found = ledger.run(
                "search for modes",
                () -> ModeSearch.run(
                        problem.target, null, draws, ledger.left() / 2, problem.key("search", 0), problem.context),
                Modes::evaluations);
        gradients = fromDraws.details().gradients() + found.gradients();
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
        if (problem.target.dimension() > ModeSearch.MOST_SAMPLED_DIMENSIONS) {
            return kept(UnvisitedModes.approximated(
                    found, draws, fromDraws.headline().estimate()));
        }
        GuidedSampler sampler = ledger.run(
                "fit the modes",
                () -> GuidedSampler.adapted(
                        problem.target, found, ledger.left() / 3, problem.key("adapt", 0), problem.context.engine()),
                GuidedSampler::evaluations);
        int each = (int) Math.min(found.drawsToBridge(), ledger.left() / 8) / CHAINS;
        int steps = (int) Math.min((long) each * (THINNING + problem.target.dimension()), ledger.left() / 2 / CHAINS);
        long before = sampler.evaluations();
        List<Points> chains = ledger.run(
                "sample the modes", () -> sampler.sample(CHAINS, steps, each), done -> sampler.evaluations() - before);
        ModeShares shares = new ModeShares(found, sampler.mixture(), Points.join(chains));
        UnvisitedModes missed = UnvisitedModes.sampled(found, shares, draws);
        return missed.share() < SLIGHT ? kept(missed) : weighed(missed, shares, bridge(chains));
    }

    /** With the default method, since the user's choices were made for other draws. */
    private TypedResult bridge(List<Points> chains) {
        Settings own = Settings.defaults().withSeed(settings.seed());
        own = settings.maxEvaluations().isPresent() ? own.withMaxEvaluations(ledger.left()) : own;
        own = settings.targetError().isPresent()
                ? own.withTargetError(settings.targetError().getAsDouble())
                : own;
        TypedResult whole = Estimator.estimate(
                name + "-all-modes",
                new ArrayDraws(
                        chains.stream().map(Points::x).toArray(double[][][]::new),
                        null,
                        Layout.Order.CHAINS,
                        problem.context.engine()),
                null,
                TruncatedTarget.free(problem.target),
                own,
                problem.context);
        ledger.include(whole.details().stages());
        gradients += whole.details().gradients();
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
        List<Warning> warnings =
                new ArrayList<>(List.of(SamplerChecks.modesAdded(missed.modes().size(), missed.share(), gain)));
        List<Warning> ofModel = problem.target.warnings();
        warnings.addAll(ofModel);
        // A symmetry's warning that modes are missing has now been answered.
        one.warnings().stream()
                .filter(warning ->
                        !ofModel.contains(warning) && !warning.code().equals(WarningCode.MODE_MISSED.label()))
                .map(MissedModes::superseded)
                .forEach(warnings::add);
        all.warnings().stream()
                .filter(warning -> !ofModel.contains(warning))
                .map(warning -> Ratio.labelled("The search's own chains: ", warning))
                .forEach(warnings::add);
        warnings.addAll(SamplerChecks.ofSearch(shares.massFoundOnce(), shares.log10StartsNeeded()));
        return assembled(whole, shares.massFoundOnce(), warnings, missed);
    }

    /** Missed modes can make good draws fail a check, and the estimate no longer rests on them. A faulty model stays one. */
    private static Warning superseded(Warning warning) {
        return warning.code().equals(WarningCode.JACOBIAN_TWICE.label())
                ? warning
                : new Warning(
                        warning.code(),
                        "The given draws, which the estimate does not rest on: " + warning.message(),
                        Verdict.WARNING);
    }

    /** The draws' own estimate, with an error that spans the modes that it lacks, unless a symmetry has counted them. */
    private TypedResult kept(UnvisitedModes unvisited) {
        double imageShare = -Math.expm1(-problem.images.logFactor());
        UnvisitedModes missed =
                imageShare > 0 && unvisited.share() < imageShare + SHARE_NOISE ? UnvisitedModes.NONE : unvisited;
        List<Warning> warnings = new ArrayList<>(fromDraws.headline().warnings());
        if (missed.share() >= SLIGHT) {
            warnings.add(0, SamplerChecks.modesNotAdded(missed.modes().size(), missed.share(), missed.shortfall()));
        }
        return assembled(fromDraws, missed.shortfall(), warnings, missed);
    }

    /** The counts of chains and draws stay those of the user's input. */
    private TypedResult assembled(
            TypedResult chosen, double addedError, List<Warning> warnings, UnvisitedModes missed) {
        Result input = fromDraws.headline();
        Result was = chosen.headline();
        Details.ModeSearch search = new Details.ModeSearch(
                found.climbs(),
                found.peaks().size(),
                missed.share(),
                chosen != fromDraws,
                input.estimate(),
                missed.modes().stream().limit(MOST_LISTED).map(this::described).toList());
        String note = String.format(
                Locale.ROOT,
                "A search from %d starts found %d mode%s%s.",
                found.climbs(),
                search.modes(),
                search.modes() == 1 ? "" : "s",
                missed.share() < SLIGHT ? ", and no mass of note that the estimate lacks" : "");
        return chosen.revised(
                        was.quantity(),
                        was.estimate(),
                        BridgeVariance.ofIndependent(was.standardError(), addedError),
                        WarningCode.distinct(warnings),
                        new TypedResult.Counts(
                                input.chains() - was.chains(),
                                input.draws() - was.draws(),
                                ledger.evaluations() - was.evaluations()),
                        chosen.details().searched(search, ledger.stages(), gradients))
                .noting(Stream.concat(chosen.notes().stream(), Stream.of(note)).toList(), 0);
    }

    private Details.MissedMode described(UnvisitedModes.Mode mode) {
        double[][] natural = problem.target.toNatural(Points.transposed(new double[][] {mode.peak()}));
        List<String> columns = Variable.columnNames(problem.target.variables());
        Map<String, Double> peak = new LinkedHashMap<>();
        for (int c = 0; c < natural.length; c++) {
            peak.put(columns.get(c), natural[c][0]);
        }
        return new Details.MissedMode(mode.share(), peak);
    }
}
