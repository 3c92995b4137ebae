package warpbridge.internal.estimate;

import java.util.Arrays;
import warpbridge.internal.bridge.FoldEstimate;
import warpbridge.internal.draws.Points;
import warpbridge.internal.warp.Warp;
import warpbridge.run.Method;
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
    private FoldEstimate leg;

    FoldRun(Problem problem, int index, Method method, Fit fit, Budget budget) {
        this.problem = problem;
        this.index = index;
        this.fit = fit;
        Warp wanted = Warp.of(method, fit.proposal(), problem.target);
        Budget.Allowance allowance = budget.allow(index, wanted.cost(), problem.ledger.left());
        warp = wanted.strata() == 1 || AuxiliaryPass.fits(allowance.auxiliary(), wanted.strata())
                ? wanted
                : Warp.of(Method.MIX, fit.proposal(), problem.target);
        centre = problem.centre(fit.proposal());
        draws = problem.pass(index, warp, warp.strata(), centre, allowance.stride());
        long count = budget.afford(allowance.auxiliary(), warp.cost(), problem.ledger.left());
        auxiliary =
                new AuxiliaryPass(warp, !problem.settings.isPaper(), centre, problem.key("auxiliary", index), count);
        other = problem.pass(problem.checkpoint("auxiliary", index), auxiliary, 0, 1);
        solve();
    }

    private void solve() {
        leg = problem.ledger.run(
                "solve",
                () -> FoldEstimate.of(centre, draws.side(), auxiliary.side(other), problem.settings.bridge()),
                solved -> 0);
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

    FoldEstimate leg() {
        return leg;
    }

    FoldSums other() {
        return other;
    }

    /** The kept auxiliary points, with their log ratios to the fitted density less the estimate of log c. */
    FoldSums.Kept keptAuxiliary() {
        Points points = other.kept(problem.target.dimension()).points();
        double[] l = fit.proposal().logRatios(points);
        return new FoldSums.Kept(
                points, Arrays.stream(l).map(value -> value - leg.estimate()).toArray());
    }

    /**
     * The fold's weight, before the weights are scaled to sum to 1. It uses only what was known before the fold was
     * bridged: weights from the folds' own errors would favour those that happened to miss their tails.
     */
    double weight() {
        double points = other.sums().count() + draws.tally().sums().count();
        return fit.isRefitted() && problem.plan.split() == Split.FORWARD
                ? points / (1e-12 + Math.min(fit.loss(), 1))
                : points;
    }
}
