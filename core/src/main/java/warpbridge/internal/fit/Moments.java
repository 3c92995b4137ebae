package warpbridge.internal.fit;

import java.io.Serializable;
import java.util.Arrays;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Job;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.mixture.Base;
import warpbridge.internal.mixture.Mixture;
import warpbridge.internal.mixture.Triangles;

/** The sufficient statistics of EM for a mixture. They are taken about its centres, so no digits cancel. */
public final class Moments implements Serializable {
    /** For each component, the sum of weight times share. */
    final double[] counts;
    /** The same, times the precision that a t base gives each point. The moments carry that factor too. */
    final double[] masses;

    final double[][] first;
    /** Triangles for full scales. For diagonal ones, a single row. */
    final double[][][] second;

    double logLikelihood;

    Moments(Mixture mixture) {
        int d = mixture.dimension();
        counts = new double[mixture.size()];
        masses = new double[mixture.size()];
        first = new double[mixture.size()][d];
        second = new double[mixture.size()][][];
        Arrays.setAll(second, k -> mixture.isFull() ? Triangles.zero(d) : new double[1][d]);
    }

    /** The E-step. */
    public static Moments of(Mixture mixture, Partitioned<Points> points) {
        return points.aggregate(new Gather(mixture));
    }

    public double logLikelihood() {
        return logLikelihood;
    }

    double total() {
        return Arrays.stream(counts).sum();
    }

    /** Adds points with these weights, which may be negative. */
    Moments add(Mixture mixture, double[][] x, Mixture.At at, double[] weights) {
        int n = weights.length;
        logLikelihood += Triangles.dot(weights, at.logDensity(), n);
        double[] w = new double[n];
        for (int k = 0; k < counts.length; k++) {
            multiply(weights, at.shares()[k], w);
            double count = sum(w);
            counts[k] += count;
            if (mixture.base().isNormal()) {
                masses[k] += count;
            } else {
                applyPrecisions(mixture.base(), at.squares()[k], w);
                masses[k] += sum(w);
            }
            if (mixture.isFull()) {
                Kernels.best().moments(x, n, w, mixture.component(k).centre(), first[k], second[k]);
            } else {
                Kernels.best().moments(x, n, w, mixture.component(k).centre(), first[k], second[k][0]);
            }
        }
        return this;
    }

    private static void multiply(double[] weights, double[] shares, double[] out) {
        for (int i = 0; i < out.length; i++) {
            out[i] = weights[i] * shares[i];
        }
    }

    private static void applyPrecisions(Base base, double[] squares, double[] weights) {
        for (int i = 0; i < weights.length; i++) {
            weights[i] *= base.precision(squares[i]);
        }
    }

    /** In four parts, since one running sum would wait on each addition. */
    private static double sum(double[] values) {
        double s0 = 0;
        double s1 = 0;
        double s2 = 0;
        double s3 = 0;
        int i = 0;
        for (; i < values.length - 3; i += 4) {
            s0 += values[i];
            s1 += values[i + 1];
            s2 += values[i + 2];
            s3 += values[i + 3];
        }
        for (; i < values.length; i++) {
            s0 += values[i];
        }
        return s0 + s1 + s2 + s3;
    }

    Moments merge(Moments other) {
        logLikelihood += other.logLikelihood;
        Triangles.addScaled(other.counts, 1, counts);
        Triangles.addScaled(other.masses, 1, masses);
        for (int k = 0; k < counts.length; k++) {
            Triangles.addScaled(other.first[k], 1, first[k]);
            for (int j = 0; j < second[k].length; j++) {
                Triangles.addScaled(other.second[k][j], 1, second[k][j]);
            }
        }
        return this;
    }

    private record Gather(Mixture mixture) implements Job<Points, Moments> {
        @Override
        public Moments zero() {
            return new Moments(mixture);
        }

        @Override
        public Moments add(Moments sum, Points points) {
            for (Points slice : points.slices()) {
                sum.add(mixture, slice.x(), mixture.borrowAt(slice.x()), slice.weights());
            }
            return sum;
        }

        @Override
        public Moments merge(Moments left, Moments right) {
            return left.merge(right);
        }
    }
}
