package warpbridge.internal.fit.conditional;

import java.util.Arrays;
import java.util.stream.Stream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.proposal.Factor;
import warpbridge.internal.proposal.LinearPredictor;

/**
 * Tells a funnel's neck from a false one. Under a normal prior, a precision grows as 1 / sigma^2 without limit. Once children
 * have been eliminated it may instead settle, as 1 / (sigma^2 + c) does. A power fits both among the draws, but where it is false
 * the warp loses the mass near sigma = 0. So a power must hold at the points that lie deepest.
 */
final class NeckCheck {
    /** The share of the points that are taken to be deep. About this share of tail points lies beyond the draws. */
    private static final double DEEP = 0.04;

    /** A loss at the deep points under which a power needs no rival.  It is a misfit of 3% of a deviation. */
    private static final double HOLDS = 1e-3;

    private NeckCheck() {}

    record Checked(NormalConditional normal, ResidualFit.Outcome outcome) {
        static Checked of(NormalConditional.Data data, NormalConditional like, boolean tables) {
            NormalConditional normal = NormalConditional.fit(data, like);
            return new Checked(normal, ResidualFit.fit(data, normal, LinearPredictor.ZERO, tables));
        }
    }

    static Checked fit(NormalConditional.Data data, NormalConditional like, boolean tables) {
        Checked best = Checked.of(data, like, tables);
        NormalConditional.Data allowed = data;
        int[] scales = Stream.of(best.normal.precision(), best.normal.weightedMean())
                .flatMap(sum -> sum.terms().stream())
                .flatMap(term -> term.factors().stream())
                .filter(data::diverges)
                .mapToInt(Factor::coordinate)
                .distinct()
                .toArray();
        for (int scale : scales) {
            double[] deep = deep(data, scale);
            double loss = ScoreRegression.loss(deep, best.outcome.residuals(), 1);
            if (loss > HOLDS) {
                NormalConditional.Data settling = allowed.settlingIn(scale);
                boolean searches = like == null || data.parents().length < ResidualFit.MANY_PARENTS;
                Checked settled = Checked.of(settling, searches ? null : best.normal.settled(settling), tables);
                if (ScoreRegression.loss(deep, settled.outcome.residuals(), 1) < loss) {
                    best = settled;
                    allowed = settling;
                }
            }
        }
        return best;
    }

    /** A weight of 1 for each point that is among the nearest to the scale's bound, and 0 for the rest. */
    private static double[] deep(NormalConditional.Data data, int scale) {
        double sign = data.side(scale);
        double[] u = data.point().coordinate(scale);
        double[] heights = new double[u.length];
        Arrays.setAll(heights, i -> data.weights()[i] > 0 ? -sign * u[i] : Double.NEGATIVE_INFINITY);
        double[] weights = Points.filled(u.length, 0);
        for (int i : ScoreRegression.largest(heights, (int) Math.ceil(DEEP * u.length))) {
            weights[i] = 1;
        }
        return weights;
    }
}
