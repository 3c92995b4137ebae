package warpbridge.internal.warp;

import java.util.Arrays;
import java.util.Optional;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.RandomKeys;

/**
 * Walks auxiliary points from g to q, and draws from q to g, through the densities g^(1 - b) q^b. Along a path, the work
 * W = sum_k (b_k - b_(k-1)) l(z_(k-1)) has densities in the two directions whose ratio is exp(W) / c (Crooks, 2000). So W takes
 * the place of l in the same bridge (Bennett, 1976; Grosse and others, arXiv 1511.02543), and its variance falls as 1 / steps.
 *
 * @param evaluator whose proposal is a standard normal behind a transport that {@code followsGradient}
 * @param angle of a typical move; see {@link TemperedPaths}
 * @param guided whether the moves follow the model's gradient
 */
public record AnnealedBridge(LogRatioEvaluator evaluator, int steps, double angle, boolean guided) implements Warp {
    /** Moves of the draws that set the angle. */
    public static final int TUNING_MOVES = 12;

    /** The best rates of acceptance of Langevin and of random-walk moves are near these (Roberts and Rosenthal, 2001). */
    private static final double GUIDED_ACCEPTANCE = 0.6;

    private static final double BLIND_ACCEPTANCE = 0.3;

    /** The angle that suits q, by stochastic approximation. It costs {@code TUNING_MOVES + 1} evaluations at each draw. */
    public static double tunedAngle(LogRatioEvaluator evaluator, boolean guided, Points draws, long key) {
        TemperedPaths paths =
                new TemperedPaths(evaluator, guided, normal(evaluator, draws), keys(draws, key), new ModelCalls());
        double angle = 0.4;
        for (int move = 0; move < TUNING_MOVES; move++) {
            double excess = paths.move(1, angle) - (guided ? GUIDED_ACCEPTANCE : BLIND_ACCEPTANCE);
            angle = Math.min(1, angle * Math.exp(3 * excess / Math.sqrt(1 + move)));
        }
        return angle;
    }

    @Override
    public Optional<String> ownMethod() {
        return Optional.of("annealed-bridge");
    }

    @Override
    public int annealingSteps() {
        return steps;
    }

    /** A draw's own evaluation comes before its path's. */
    @Override
    public int cost() {
        return steps + 1;
    }

    @Override
    public LogRatios at(Points draws, long key, ModelCalls calls) {
        TemperedPaths paths = new TemperedPaths(evaluator, guided, normal(evaluator, draws), keys(draws, key), calls);
        double[] work = new double[draws.size()];
        for (int k = steps; k > 0; k--) {
            if (k < steps) {
                paths.move(power(k), angle);
            }
            LowerTriangular.addScaled(paths.ratios(), power(k) - power(k - 1), work);
        }
        return new LogRatios(work, new int[work.length], draws);
    }

    @Override
    public LogRatios atBase(double[][] z, int[] components, ModelCalls calls) {
        // A point's own bits key its path, so the path is the same in any task.
        long[] keys = new long[components.length];
        Arrays.setAll(
                keys,
                i -> RandomKeys.at(Double.doubleToLongBits(z[0][i]), Double.doubleToLongBits(z[z.length - 1][i])));
        TemperedPaths paths = new TemperedPaths(evaluator, guided, z, keys, calls);
        double[] work = new double[keys.length];
        for (int k = 1; k <= steps; k++) {
            LowerTriangular.addScaled(paths.ratios(), power(k) - power(k - 1), work);
            if (k < steps) {
                paths.move(power(k), angle);
            }
        }
        return new LogRatios(work, components, paths.starts());
    }

    /** b_k. The steps are shortest at the two ends, where a tail that only g or only q has makes l vary most. */
    private double power(int k) {
        return (1 - Math.cos(Math.PI * k / steps)) / 2;
    }

    private static double[][] normal(LogRatioEvaluator evaluator, Points draws) {
        return evaluator.proposal().transport().forward(draws.x()).points();
    }

    private static long[] keys(Points draws, long key) {
        return Arrays.stream(draws.indices())
                .map(index -> RandomKeys.at(key, index))
                .toArray();
    }
}
