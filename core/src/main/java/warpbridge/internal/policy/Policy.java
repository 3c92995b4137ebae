package warpbridge.internal.policy;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import warpbridge.internal.fit.AdaptiveFitter;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.fit.LocationFitter;
import warpbridge.internal.fit.PaperFitter;
import warpbridge.internal.fit.ProposalFitter;
import warpbridge.internal.json.Json;
import warpbridge.internal.proposal.MixtureFile;
import warpbridge.internal.proposal.Proposal;
import warpbridge.internal.verdict.Decision;
import warpbridge.internal.warp.AffineWarp;
import warpbridge.internal.warp.LogRatioEvaluator;
import warpbridge.internal.warp.MixtureBridge;
import warpbridge.internal.warp.StochasticWarpU;
import warpbridge.internal.warp.Warp;
import warpbridge.internal.warp.WarpU;
import warpbridge.run.Covariance;
import warpbridge.run.InputException;
import warpbridge.run.Method;
import warpbridge.run.Settings;

/**
 * Everything that {@code auto} decides starts here: the settings and what is known of the draws, resolved once into a method, a
 * way of fitting, and the numbers that {@link ProposalChoice}, {@link Annealing} and {@link Budget} go by.
 *
 * @param settings whose method is never {@code AUTO}
 * @param annealing present if the annealed bridge may take the method's place, which it may if the user named none
 * @param drawsMayLackMass whether the sampler diverged, so that only auxiliary draws can vouch for the proposal
 */
public record Policy(
        Settings settings,
        ProposalFitter fitter,
        Optional<Annealing> annealing,
        boolean drawsMayLackMass,
        List<Decision> decisions) {
    /** Stochastic Warp-U, unless the settings name another method. */
    public static Policy of(Settings given, long divergences) {
        Settings settings = resolved(given, Method.STOCHASTIC_WARP_U);
        boolean affine = isAffine(settings.method());
        boolean automatic = !settings.isPaper() && given.method() == Method.AUTO;
        boolean drawsMayLackMass = divergences > 0;
        List<Decision> decisions = new ArrayList<>();
        if (automatic) {
            decisions.add(Decision.of(
                    "method",
                    settings.method().label(),
                    "it takes one evaluation a point, and the draws need not visit modes in proportion"));
        }
        ProposalFitter fitter = settings.isPaper()
                ? new PaperFitter(settings, affine ? OptionalInt.of(1) : settings.components())
                : new AdaptiveFitter(settings, affine);
        if (mayWarp(settings)) {
            fitter = new ProposalChoice(
                    fitter,
                    ProposalChoice.Tuning.of(
                            drawsMayLackMass, settings.targetError().isPresent()),
                    settings);
            if (drawsMayLackMass) {
                decisions.add(Decision.of(
                        "tails",
                        "from the gradient",
                        "after %d divergent transitions the draws may lack some of the mass",
                        divergences));
            }
        }
        return new Policy(
                settings,
                settings.method() == Method.WARP_1 ? new LocationFitter(fitter) : fitter,
                Optional.of(settings.targetError().isPresent() ? Annealing.FOR_TARGET_ERROR : Annealing.USUAL)
                        .filter(tuning -> automatic),
                drawsMayLackMass,
                decisions);
    }

    /** The fitter that keeps this mixture, unless a conditional warp does better. */
    public static ProposalFitter orConditionalWarp(Fit mixture) {
        return new ProposalChoice(
                draws -> mixture,
                new ProposalChoice.Tuning(Integer.MAX_VALUE, 0.5, 1, Double.POSITIVE_INFINITY, false),
                Settings.defaults());
    }

    /** Whether the auxiliary draws are scrambled Sobol points. In the paper they are independent, and as many as the draws. */
    public boolean quasiRandom() {
        return !settings.isPaper();
    }

    /** Whether a conditional warp may take the mixture's place: only if the user has said nothing of the mixture's form. */
    private static boolean mayWarp(Settings settings) {
        return !settings.isPaper()
                && !isAffine(settings.method())
                && !settings.isDirect()
                && settings.components().isEmpty()
                && settings.covariance() == Covariance.AUTO
                && settings.baseDegrees().isEmpty()
                && settings.fitDraws().isEmpty();
    }

    /** The settings with a method, which is {@code automatic} if the user left the choice open. */
    public static Settings resolved(Settings settings, Method automatic) {
        return settings.method() == Method.AUTO ? settings.withMethod(automatic) : settings;
    }

    public Warp warp(LogRatioEvaluator evaluator) {
        return switch (settings.method()) {
            case AUTO, STOCHASTIC_WARP_U -> new StochasticWarpU(evaluator);
            case MIX -> new MixtureBridge(evaluator);
            case WARP_U -> new WarpU(evaluator);
            case WARP_1, WARP_2 -> new AffineWarp(evaluator, false);
            case WARP_3 -> new AffineWarp(evaluator, true);
        };
    }

    /** Evaluations for each point, before any fit. Warp-U's K is taken from the paper's rule if it is yet to be chosen. */
    public int plannedCost(long draws) {
        return switch (settings.method()) {
            case WARP_U -> settings.components().orElse(PaperFitter.defaultComponents(draws));
            case WARP_3 -> 2;
            default -> 1;
        };
    }

    /** The user's own proposal, which takes the place of a fit. */
    public Optional<Proposal> given(List<String> coordinates) {
        Optional<Proposal> given =
                settings.mixture().map(text -> MixtureFile.read(Json.read(text, "--mixture"), coordinates));
        if (isAffine(settings.method())
                && given.filter(proposal -> proposal.mixture().size() > 1).isPresent()) {
            throw new InputException(
                    "--mixture", settings.method().label() + " takes one component", "Use --method warp-u.");
        }
        return given;
    }

    private static boolean isAffine(Method method) {
        return method == Method.WARP_1 || method == Method.WARP_2 || method == Method.WARP_3;
    }

    public static void refuseConflicts(Settings settings, boolean independent) {
        if (isAffine(settings.method()) && settings.components().orElse(1) > 1) {
            throw new InputException(
                    "--components",
                    settings.method().label() + " has one component",
                    "Leave --components out, or use --method warp-u.");
        }
        if (settings.components().orElse(1) > 10_000) {
            throw new InputException(
                    "--components", "more than 10,000 were asked for", "Use at most one for every 100 draws.");
        }
        boolean fitting = independent
                || settings.components().isPresent()
                || settings.fitDraws().isPresent()
                || !settings.isPaper()
                        && (settings.covariance() != Covariance.AUTO
                                || settings.baseDegrees().isPresent());
        if (settings.mixture().isPresent() && fitting) {
            throw new InputException(
                    "--mixture",
                    "a given mixture is not fitted, so --components, --covariance, --base, --fit-draws and --fit-on would do nothing",
                    "Leave them out.");
        }
    }
}
