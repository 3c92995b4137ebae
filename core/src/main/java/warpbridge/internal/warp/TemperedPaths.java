package warpbridge.internal.warp;

import java.util.Arrays;
import warpbridge.internal.draws.Points;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.math.RandomKeys;

/**
 * Points in a conditional warp's normal coordinates z, with Metropolis moves that keep phi(z) exp(b l(z)). A move draws a
 * momentum, turns it into z through an angle, which is exact for phi, and takes half a step along b grad l before and after
 * (Beskos and others, 2011). Without a gradient that is the preconditioned Crank-Nicolson move (Cotter and others, 2013).
 * The move is reversible for any force that is a function of z, so a rough gradient costs precision only.
 */
final class TemperedPaths {
    /** A half step changes no momentum by more than this, so that a steep wall cannot throw a point out of range. */
    private static final double LARGEST_KICK = 2;

    private final LogRatioEvaluator evaluator;
    private final boolean guided;
    private final long[] keys;
    private final ModelCalls calls;
    private final Points starts;
    private final State now;
    private int moves;

    /** @param force the gradient of l in z, or zeros */
    private record State(double[][] z, double[] ratios, double[][] force, Points seen) {}

    /** It evaluates q once at each point, and so does every move. */
    TemperedPaths(LogRatioEvaluator evaluator, boolean guided, double[][] z, long[] keys, ModelCalls calls) {
        this.calls = calls;
        this.evaluator = evaluator;
        this.guided = guided;
        this.keys = keys;
        State first = evaluate(z);
        starts = first.seen;
        now = new State(
                Arrays.stream(z).map(double[]::clone).toArray(double[][]::new), first.ratios, first.force, null);
    }

    /** Where the paths began, in free coordinates and with log q. */
    Points starts() {
        return starts;
    }

    /** l where the points are now. */
    double[] ratios() {
        return now.ratios;
    }

    /** Moves each point once under the power b, through 0.5 to 1.5 times the angle. Returns the share that was accepted. */
    double move(double power, double angle) {
        int n = keys.length;
        long[] own = Arrays.stream(keys).map(key -> RandomKeys.at(key, moves)).toArray();
        moves++;
        double[] angles = Arrays.stream(own)
                .mapToDouble(key -> angle * (0.5 + RandomKeys.uniform(key, -2)))
                .toArray();
        double[] cos = Arrays.stream(angles).map(Math::cos).toArray();
        double[] sin = Arrays.stream(angles).map(Math::sin).toArray();
        double[] half =
                Arrays.stream(angles).map(turn -> power * Math.tan(turn / 2)).toArray();
        // The turn keeps |z|^2 + |p|^2, so only the half steps and l change the energy.
        double[] energy = new double[n];
        double[][] momentum = new double[now.z.length][n];
        double[][] z = new double[now.z.length][n];
        for (int j = 0; j < z.length; j++) {
            double[] p = momentum[j];
            for (int i = 0; i < n; i++) {
                p[i] = RandomKeys.uniform(own[i], j);
            }
            Kernels.best().normalQuantiles(p, n);
            kick(p, now.force[j], half, energy);
            for (int i = 0; i < n; i++) {
                z[j][i] = cos[i] * now.z[j][i] + sin[i] * p[i];
                p[i] = cos[i] * p[i] - sin[i] * now.z[j][i];
            }
        }
        State next = evaluate(z);
        for (int j = 0; j < z.length; j++) {
            kick(momentum[j], next.force[j], half, energy);
        }
        int[] accepted = Points.where(
                n,
                i -> Math.log(RandomKeys.uniform(own[i], -3)) < power * (next.ratios[i] - now.ratios[i]) - energy[i]);
        copy(next.ratios, now.ratios, accepted);
        for (int j = 0; j < z.length; j++) {
            copy(z[j], now.z[j], accepted);
            copy(next.force[j], now.force[j], accepted);
        }
        return (double) accepted.length / n;
    }

    private static void kick(double[] momentum, double[] force, double[] half, double[] energy) {
        for (int i = 0; i < momentum.length; i++) {
            double change = Math.max(-LARGEST_KICK, Math.min(LARGEST_KICK, half[i] * force[i]));
            energy[i] += change * (momentum[i] + change / 2);
            momentum[i] += change;
        }
    }

    private static void copy(double[] from, double[] to, int[] rows) {
        for (int i : rows) {
            to[i] = from[i];
        }
    }

    /** Where the gradient fails and the value does not, the force is zero. The move is still reversible. */
    private State evaluate(double[][] z) {
        LogRatioEvaluator.Compared compared = evaluator.evaluate(z, guided, calls);
        double[][] force = guided
                ? evaluator
                        .proposal()
                        .transport()
                        .ratioGradient(z, compared.seen().x(), compared.gradient())
                : new double[z.length][keys.length];
        for (double[] row : force) {
            Arrays.setAll(row, i -> Double.isFinite(row[i]) ? row[i] : 0);
        }
        return new State(z, compared.ratios(), force, compared.seen());
    }
}
