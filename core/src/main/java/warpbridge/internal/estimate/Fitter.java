package warpbridge.internal.estimate;

import java.util.List;
import java.util.OptionalDouble;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.fit.MaximisationStep;
import warpbridge.internal.fit.PenalisedEm;
import warpbridge.internal.fit.ProposalSearch;
import warpbridge.internal.fit.RestartedEm;
import warpbridge.internal.fit.SearchSpace;
import warpbridge.internal.json.Json;
import warpbridge.internal.output.Details;
import warpbridge.internal.proposal.BaseDensity;
import warpbridge.internal.proposal.Component;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.MixtureFile;
import warpbridge.internal.proposal.Proposal;
import warpbridge.internal.proposal.Scale;
import warpbridge.run.Covariance;
import warpbridge.run.InputException;
import warpbridge.run.Method;
import warpbridge.run.Settings;
import warpbridge.run.Split;

/** Gives each fold its fitted density, in the way that the method and the settings ask for. */
final class Fitter {
    private static final int MOST_COMPONENTS = 64;
    private static final int EVALUATIONS_FOR_FULL_GUARD = 20;
    private static final int PAPER_COMPONENTS = 20;
    private static final int PAPER_DRAWS_A_COMPONENT = 50;
    private static final int PAPER_DRAWS_FOR_EACH_COMPONENT = 100;

    private final Problem problem;
    private final Settings settings;
    private final Method method;
    /** A sample of other draws to fit on, or null. */
    private final Points independent;

    Fitter(Problem problem, Method method, Points independent) {
        this.problem = problem;
        this.method = method;
        this.independent = independent;
        settings = problem.settings;
    }

    /**
     * @param last the fit of the fold before, or null
     * @param auxiliary that fold's auxiliary points, with their log ratios less log c, or null
     */
    Fit fit(int fold, Fit last, FoldSums.Kept auxiliary) {
        List<String> coordinates = problem.target.coordinates();
        if (settings.mixture().isPresent()) {
            Proposal given = MixtureFile.read(Json.read(settings.mixture().get(), "--mixture"), coordinates);
            if (isSimple(method) && given.mixture().size() > 1) {
                throw new InputException("--mixture", method.label() + " takes one component", "Use --method warp-u.");
            }
            return Fit.of(given);
        }
        return problem.ledger.run(
                "fit",
                () -> Fit.resumed(
                        problem.context.checkpoints(),
                        problem.checkpoint("fit", fold),
                        coordinates,
                        () -> afresh(fold, last, auxiliary)),
                fit -> 0);
    }

    private Fit afresh(int index, Fit last, FoldSums.Kept auxiliary) {
        FoldPlan.Fold fold = problem.plan.folds().get(index);
        Points training = draws(fold.training(), fold);
        Points heldOut = draws(fold.heldOut(), fold);
        int fewest = Math.max(4, settings.components().orElse(1));
        if (training.size() < fewest || heldOut.size() < 2) {
            throw new InputException(
                    "--draws",
                    "only " + training.size() + " draws are left to fit "
                            + settings.components().orElse(1) + " components",
                    "Give more draws, raise --fit-draws or lower --components.");
        }
        Points all = Points.join(List.of(training, heldOut));
        long key = problem.key("fit", index);
        boolean continued = last != null && problem.plan.split() == Split.FORWARD;
        Fit fit = settings.isPaper() ? paper(all, key) : continued ? last : search(training, heldOut, key);
        if (problem.plan.fitsOnEngine(settings) && independent == null) {
            fit = fit.with(EngineFit.run(problem, fold, fit, penalty(fit, all)), Double.NaN);
        } else if (refits() && heldOut.known().size() >= 10) {
            // Warp-U pays for every component at every point, so it keeps the K that the search could afford.
            boolean mayGrow =
                    continued && auxiliary != null && settings.components().isEmpty() && method != Method.WARP_U;
            fit = new Refitting(fit, training.known(), heldOut.known(), continued ? auxiliary : null, settings)
                    .run(mayGrow, guardShare(), key);
        } else if (!settings.isPaper()) {
            Points warped = fit.proposal().marginals().forward(all).normalised();
            fit = fit.with(
                    new PenalisedEm(penalty(fit, all), 20, 1e-3)
                            .run(fit.proposal().mixture(), PenalisedEm.local(warped))
                            .mixture(),
                    Double.NaN);
        }
        return method == Method.WARP_1 ? fit.with(shiftOnly(fit.proposal().mixture()), Double.NaN) : fit;
    }

    private MaximisationStep penalty(Fit fit, Points draws) {
        return MaximisationStep.of(fit.proposal().marginals().forward(draws), settings.isPaper())
                .withShrinkage(fit.shrinkage());
    }

    /** The draws of a span, thinned in step with the fold's other fitting draws if L is set. */
    private Points draws(Timeline.Span span, FoldPlan.Fold fold) {
        Points points = independent == null
                ? problem.within(span)
                : independent.select(i -> span.holds((i % 400 + 0.5) / Math.min(400, independent.size())));
        return points.thinned((long) Math.ceil(settings.fitDraws().orElse(Integer.MAX_VALUE)
                * span.length()
                / fold.fitting().length()));
    }

    /** With few auxiliary draws for each draw, the draws themselves bound the bridge's terms, and less guard will do. */
    private double guardShare() {
        double each = (double) Budget.expected(problem.plan, settings, 1)
                / problem.plan.timeline().draws();
        return Math.min(1, each / EVALUATIONS_FOR_FULL_GUARD);
    }

    private boolean refits() {
        return !settings.isPaper() && !isSimple(method);
    }

    /** Warp-I, II and III have one component, and no marginal warps. */
    static boolean isSimple(Method method) {
        return method == Method.WARP_1 || method == Method.WARP_2 || method == Method.WARP_3;
    }

    /** The K that the paper's recipe uses when none is given. */
    static int paperComponents(long draws) {
        return (int) Math.max(1, Math.min(PAPER_COMPONENTS, draws / PAPER_DRAWS_FOR_EACH_COMPONENT));
    }

    /** L: about how many draws fitted one of two halves. */
    static double fittingDraws(Problem problem, Fit fit) {
        long most = problem.settings.isPaper()
                ? (long) PAPER_DRAWS_A_COMPONENT * fit.proposal().mixture().size()
                : problem.plan.sampleSize() / 2;
        return problem.settings.fitDraws().orElse(most);
    }

    private Fit paper(Points draws, long key) {
        int size = isSimple(method)
                ? 1
                : settings.components()
                        .orElse(paperComponents(problem.plan.timeline().draws()));
        boolean limited = settings.fitDraws().isEmpty() && problem.plan.split() != Split.NONE;
        Points some = limited ? draws.thinned((long) PAPER_DRAWS_A_COMPONENT * size) : draws;
        BaseDensity base =
                new BaseDensity(draws.dimension(), settings.baseDegrees().orElse(Double.POSITIVE_INFINITY));
        return Fit.of(Proposal.of(
                RestartedEm.of(some, base, size, settings.covariance() == Covariance.FULL, settings.restarts(), key)));
    }

    private Fit search(Points training, Points heldOut, long key) {
        boolean simple = isSimple(method);
        // Warp-U pays K evaluations a point, so a cap on evaluations is a cap on K.
        long affordable = method == Method.WARP_U
                ? problem.ledger.left() / Math.min(problem.plan.timeline().draws(), 10_000)
                : MOST_COMPONENTS;
        int fewest = simple ? 1 : settings.components().orElse(1);
        int most = simple ? 1 : settings.components().orElse((int) Math.max(1, Math.min(MOST_COMPONENTS, affordable)));
        OptionalDouble degrees = method == Method.WARP_1
                ? OptionalDouble.of(settings.baseDegrees().orElse(Double.POSITIVE_INFINITY))
                : settings.baseDegrees();
        ProposalSearch.Outcome outcome = ProposalSearch.run(
                new SearchSpace(fewest, most, settings.covariance(), degrees, !simple, settings.restarts()),
                training,
                heldOut,
                key);
        ProposalSearch.Trial best = outcome.best();
        double top = outcome.tried().stream()
                .mapToDouble(ProposalSearch.Trial::score)
                .max()
                .orElseThrow();
        List<Details.Candidate> tried = outcome.tried().stream()
                .map(trial -> new Details.Candidate(
                        trial.proposal().mixture().size(),
                        Fit.covariance(trial.proposal().mixture()),
                        trial.proposal().mixture().base().label(),
                        !trial.proposal().marginals().splines().isEmpty(),
                        trial.score() - top,
                        trial == best))
                .toList();
        return new Fit(
                best.proposal(),
                best.proposal().mixture().isFull() ? best.penalty().shrinkage() : 0,
                Double.NaN,
                tried);
    }

    private static Mixture shiftOnly(Mixture mixture) {
        return new Mixture(
                mixture.base(),
                List.of(new Component(1, mixture.component(0).centre(), Scale.identity(mixture.dimension()))));
    }
}
