package warpbridge.internal.evidence;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import warpbridge.internal.diagnose.Mismatch;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.Variance;
import warpbridge.internal.math.WeightedQuantiles;

/**
 * Compares a half's draws, weighted into a sample of g, with g's own points. They differ if g has mass where the draws cannot go, or if
 * the recorded density is not that of these columns. The statistics are bounded functions of log g, of each coordinate and of each of
 * Cholesky's axes; and the shares at the top of g / p, where the mass behind a wall lies.
 */
final class FitCheck {
    private static final double[] TOP_SHARES = {0.01, 0.05};

    /** A flat density has no spread of its own, so its unit is this. */
    private static final double FLAT = 0.01;

    private final Points draws;
    private final Points own;
    private final Timeline timeline;
    private final int slots;
    private final int[] batches;
    private Mismatch worst = Mismatch.NONE;

    private FitCheck(Points draws, Points own, Timeline timeline, Timeline.Span span) {
        this.draws = draws;
        this.own = own;
        this.timeline = timeline;
        slots = timeline.slots(draws.size(), 256);
        batches = timeline.batches(draws.indices(), span, slots);
    }

    /** @param fitted the other half's draws. They give the axes, which would otherwise fit one of the two samples better */
    static Mismatch of(GelfandDeyFold fold, Points fitted, Timeline timeline, Timeline.Span span) {
        FitCheck check = new FitCheck(fold.asSampleOfG(), fold.integral().sample(), timeline, span);
        if (check.draws.size() < 2) {
            return Mismatch.NONE;
        }
        List<String> names = fold.density().declared().coordinates();
        Axes axes = Axes.whitening(fitted.thinned(check.own.size()));
        double[][] drawsOnAxes = axes.at(check.draws.x());
        double[][] ownOnAxes = axes.at(check.own.x());
        for (int j = 0; j < names.size(); j++) {
            List<String> name = List.of(names.get(j));
            check.centreAndSpread(
                    names.get(j), name, check.draws.x()[j], check.own.x()[j], 0);
            check.centreAndSpread(
                    names.get(j) + ", given the earlier parameters,", name, drawsOnAxes[j], ownOnAxes[j], 0);
        }
        check.centreAndSpread("the log density", List.of(), check.draws.logQ(), check.own.logQ(), FLAT);
        double[] atDraws = fold.density().proposal().logRatios(check.draws);
        double[] atOwn = fold.density().proposal().logRatios(check.own);
        for (double share : TOP_SHARES) {
            // The points at the cap differ by rounding alone.
            double level = WeightedQuantiles.of(atDraws).quantile(1 - share) - 1e-6;
            DoubleUnaryOperator above = l -> l > level ? 1 : 0;
            // Too small a share is no sign of a wall: few of p's points go there.
            double excess = LowerTriangular.dot(Tabulate.doubles(atOwn, above), check.own.weights(), atOwn.length)
                    / LowerTriangular.dot(Tabulate.doubles(atDraws, above), check.draws.weights(), atDraws.length);
            if (excess > 1) {
                // A small share's variance is in proportion to it, so the draws' is taken at g's share, as in a score
                // test.
                check.compare(
                        "the share where the density is high and the draws are few",
                        List.of(),
                        atDraws,
                        atOwn,
                        above,
                        Double.isFinite(excess) ? excess : 1);
            }
        }
        return check.worst;
    }

    private void centreAndSpread(
            String subject, List<String> parameters, double[] atDraws, double[] atOwn, double leastUnit) {
        WeightedQuantiles quantiles = WeightedQuantiles.of(atDraws);
        double median = quantiles.median();
        double unit = 1.5 * quantiles.spread() + leastUnit;
        DoubleUnaryOperator scaled = x -> (x - median) / unit;
        compare("the centre of " + subject, parameters, atDraws, atOwn, scaled.andThen(t -> t / (1 + t * t)), 1);
        compare("the spread of " + subject, parameters, atDraws, atOwn, scaled.andThen(t -> 1 / (1 + t * t)), 1);
    }

    private void compare(
            String subject,
            List<String> parameters,
            double[] atDraws,
            double[] atOwn,
            DoubleUnaryOperator statistic,
            double inflation) {
        double[] one = Tabulate.doubles(atDraws, statistic);
        double[] other = Tabulate.doubles(atOwn, statistic);
        double first = LowerTriangular.dot(one, draws.weights(), one.length);
        double second = LowerTriangular.dot(other, own.weights(), other.length);
        Variance variance = timeline.variance(
                        Tabulate.doubles(one.length, i -> Math.sqrt(inflation) * draws.weights()[i] * (one[i] - first)),
                        batches,
                        slots)
                .plus(new Variance(
                        Tabulate.sum(other.length, i -> Math.pow(own.weights()[i] * (other[i] - second), 2)),
                        own.effectiveSize()));
        // Both halves make every comparison.
        int tests = 2 * (4 * draws.dimension() + 2 + TOP_SHARES.length);
        worst = worst.worse(Mismatch.of(subject, parameters, first - second, variance, tests));
    }
}
