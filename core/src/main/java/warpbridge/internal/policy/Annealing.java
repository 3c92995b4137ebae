package warpbridge.internal.policy;

import java.util.Optional;
import warpbridge.internal.draws.Points;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.output.RunLog;
import warpbridge.internal.target.Target;
import warpbridge.internal.verdict.Decision;
import warpbridge.internal.warp.AnnealedBridge;
import warpbridge.internal.warp.LogRatioEvaluator;

/**
 * Decides whether a fit needs the annealed bridge, and with how many steps. With v the variance of l and t the moves that it
 * takes l to forget its value, N evaluations give an error of about sqrt(v t / N) however they are cut into paths. The plain
 * bridge's error grows as exp(v / 16) and cannot fall below what the draws allow.
 *
 * @param guidedVariance the v at which the two errors cross, for a normal l and 4,000 draws, if the moves follow a gradient
 * @param blindVariance the same without one
 * @param fewestPaths in the whole run, so that each fold has a few dozen on each side to measure an error with
 * @param tuningDraws that set the moves' angle. Their rate of acceptance is then known to 0.09 at each of 12 moves
 */
public record Annealing(double guidedVariance, double blindVariance, int fewestPaths, int tuningDraws) {
    static final Annealing USUAL = new Annealing(12, 40, 400, 32);

    /** A target error needs auxiliary draws that can reach it alone. Their weights have a variance of exp(v) - 1, which is 54 here. */
    static final Annealing FOR_TARGET_ERROR = new Annealing(4, 4, 400, 32);

    /** What the squared error times the paths came to, on item response: 1 to 2. This is twice the most. */
    private static final double PATH_VARIANCE = 4;

    /** The evaluations that it takes to set the moves' angle. */
    long tuningCost() {
        return tuningDraws * (AnnealedBridge.TUNING_MOVES + 1L);
    }

    /**
     * @param draws that the fit was offered, with log q
     * @param available evaluations for all the paths of the run
     */
    public Optional<Paths> choose(Fit fit, Target target, Points draws, long available, long key, RunLog log) {
        if (!fit.proposal().transport().followsGradient()) {
            return Optional.empty();
        }
        double variance = 2 * fit.lossOn(draws);
        boolean guided = fit.hasGradient(target);
        double worthwhile = guided ? guidedVariance : blindVariance;
        if (!(variance > worthwhile) || available < 8L * fewestPaths) {
            log.decide(Decision.of(
                    "annealing",
                    "none",
                    "l has a variance of %.2g; annealing needs over %.0f, and %d evaluations to spare",
                    variance,
                    worthwhile,
                    8 * fewestPaths));
            return Optional.empty();
        }
        LogRatioEvaluator evaluator = new LogRatioEvaluator(fit.proposal(), target);
        Points some = draws.thinned(tuningDraws);
        double angle = log.run(
                "tune annealing",
                () -> AnnealedBridge.tunedAngle(evaluator, guided, some, key),
                found -> (AnnealedBridge.TUNING_MOVES + 1L) * some.size());
        // A move forgets about angle^2 of a quadratic l, so the work has a variance near 2 v / (steps angle^2). Aim at
        // 2.
        int steps = (int) Math.max(4, Math.min(variance / (angle * angle), available / fewestPaths));
        log.decide(Decision.of(
                "annealing", steps + " steps", "l has a variance of %.2g, which is over %.0f", variance, worthwhile));
        return Optional.of(new Paths(new AnnealedBridge(evaluator, steps, angle, guided), PATH_VARIANCE));
    }
}
