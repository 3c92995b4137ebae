package warpbridge.internal.estimate;

import warpbridge.internal.bridge.FoldEstimate;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.PointsWithRatios;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.pass.AuxiliaryPass;
import warpbridge.internal.pass.FoldSums;
import warpbridge.internal.proposal.ConditionalWarp;
import warpbridge.internal.warp.AnnealedBridge;
import warpbridge.internal.warp.MixtureBridge;
import warpbridge.internal.warp.Warp;
import warpbridge.run.Method;
import warpbridge.run.Settings;
import warpbridge.run.Split;

/** One fold of an estimate: its fit, its two samples and their bridge. The auxiliary sample can grow. */
final class FoldRun {
    final Fit fit;
    final Problem.Passed draws;
    private final Problem problem;
    private final int index;
    private final Warp warp;
    private final double centre;
    private final AuxiliaryPass auxiliary;
    private final FoldSums other;
    private double multiple = 1;
    private int rounds;
    private FoldEstimate solved;

    FoldRun(Problem problem, int index, Fit fit, Budget budget, Annealing annealing) {
        this.problem = problem;
        this.index = index;
        this.fit = fit;
        budget.after(fit, problem.draws.divergences() > 0);
        long forPaths = budget.forPaths(problem.ledger.left());
        Warp wanted =
                annealing.of(fit, index, forPaths).<Warp>map(paths -> paths).orElseGet(() -> problem.warp(fit));
        Budget.Allowance allowance = wanted instanceof AnnealedBridge
                ? budget.allowPaths(index, wanted.cost(), forPaths, problem.ledger.left())
                : budget.allow(index, wanted.cost(), problem.ledger.left());
        warp = wanted.strata() == 1 || AuxiliaryPass.fits(allowance.auxiliary(), wanted.strata())
                ? wanted
                : new MixtureBridge(wanted.evaluator());
        centre = problem.centre(fit.proposal());
        draws = problem.pass(index, warp, warp.strata(), centre, allowance.stride());
        long count = budget.afford(allowance.auxiliary(), warp.cost(), problem.ledger.left());
        auxiliary =
                new AuxiliaryPass(warp, problem.recipe.quasiRandom(), centre, problem.key("auxiliary", index), count);
        other = problem.pass(problem.checkpoint("auxiliary", index), auxiliary, 0, 1);
        solve();
    }

    private void solve() {
        solved = problem.ledger.run(
                "solve",
                () -> FoldEstimate.of(centre, draws.sample(), auxiliary.sample(other), problem.settings.bridge()));
        solved = reachesPastDraws() && problem.draws.divergences() > 0 ? solved.doubtingDraws() : solved;
    }

    /** Whether the proposal's tails come from q itself, and not from where the chains went. */
    boolean reachesPastDraws() {
        return fit.proposal().transport() instanceof ConditionalWarp;
    }

    /** Multiplies the auxiliary draws by a factor, or by as much as these evaluations allow. False if by nothing. */
    boolean grow(double factor, long evaluations) {
        double most = (double) (other.sums().count() + evaluations / warp.cost()) / auxiliary.count();
        double next = Math.min(multiple * factor, most * (1 - 1e-12));
        if (next < 1.01 * multiple) {
            return false;
        }
        other.merge(problem.pass(problem.checkpoint("more" + ++rounds, index), auxiliary, multiple, next));
        multiple = next;
        solve();
        return true;
    }

    /** The steps of each annealed path, or 0. */
    int annealingSteps() {
        return warp instanceof AnnealedBridge paths ? paths.steps() : 0;
    }

    /** The gradients that its annealed paths took. */
    long pathGradients() {
        return warp instanceof AnnealedBridge paths && paths.guided()
                ? paths.steps() * (other.sums().count() + draws.sums().sums().count())
                : 0;
    }

    /** With the method that ran, which is the plain mixture bridge if the components could not each have a bridge. */
    Settings settings() {
        return warp instanceof MixtureBridge ? problem.settings.withMethod(Method.MIX) : problem.settings;
    }

    FoldEstimate solved() {
        return solved;
    }

    FoldSums other() {
        return other;
    }

    /** The kept auxiliary points, with their log ratios to the fitted density less the estimate of log c. */
    PointsWithRatios keptAuxiliary() {
        Points points = other.kept(problem.target.dimension()).points();
        return new PointsWithRatios(points, fit.proposal().logRatios(points)).less(solved.estimate());
    }

    /**
     * The fold's weight, before the weights are scaled to sum to 1. It uses only what was known before the fold was
     * bridged: weights from the folds' own errors would favour those that happened to miss their tails.
     */
    double weight() {
        double points = other.sums().count() + draws.sums().sums().count();
        return fit.isRefitted() && problem.plan.split() == Split.FORWARD
                ? points / (1e-12 + Math.min(fit.loss(), 1))
                : points;
    }
}
