package warpbridge.internal.fit;

import java.io.Serializable;
import java.util.Arrays;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Job;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.proposal.BaseDensity;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.SharedOriginComponents;

/** The sufficient statistics of EM for a mixture. They are taken about or near its centres, so few digits cancel. */
public final class ExpectationSums implements Serializable {
    /** For each component, the sum of weight times share. */
    final double[] counts;
    /** The same, times the precision that a t base gives each point. The moments carry that factor too. */
    final double[] masses;

    final double[][] first;
    /** Triangles for full scales. For diagonal ones, a single row. */
    final double[][][] second;

    double logLikelihood;

    ExpectationSums(Mixture mixture) {
        int d = mixture.dimension();
        counts = new double[mixture.size()];
        masses = new double[mixture.size()];
        first = new double[mixture.size()][d];
        second = new double[mixture.size()][][];
        Arrays.setAll(second, k -> mixture.isFull() ? LowerTriangular.zero(d) : new double[1][d]);
    }

    /** The E-step. */
    public static ExpectationSums of(Mixture mixture, Partitioned<Points> points) {
        return points.aggregate(new Job.Of<>(
                () -> new ExpectationSums(mixture), (sum, some) -> sum.add(mixture, some), ExpectationSums::merge));
    }

    public double logLikelihood() {
        return logLikelihood;
    }

    double total() {
        return Arrays.stream(counts).sum();
    }

    /** Adds points with these weights, which may be negative. */
    ExpectationSums add(Mixture mixture, double[][] x, Mixture.At at, double[] weights) {
        int n = weights.length;
        logLikelihood += LowerTriangular.dot(weights, at.logDensity(), n);
        double[] w = new double[n];
        // Sharing stores every product of two coordinates, where a component alone stores two rows a coordinate.
        boolean shared = mixture.sharedOrigin().size() >= Math.max(4, mixture.dimension() / 4);
        if (shared) {
            addCrowd(mixture, x, at, weights);
        }
        for (int k = 0; k < counts.length; k++) {
            if (shared && mixture.sharedOrigin().holds(k)) {
                continue;
            }
            multiply(weights, at.responsibilities()[k], w);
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

    private void addCrowd(Mixture mixture, double[][] x, Mixture.At at, double[] weights) {
        SharedOriginComponents sharedOrigin = mixture.sharedOrigin();
        int n = weights.length;
        int d = mixture.dimension();
        boolean normal = mixture.base().isNormal();
        double[][] shares = sharedOrigin.select(at.responsibilities());
        for (int m = 0; m < shares.length && !normal; m++) {
            double[] row = new double[n];
            multiply(weights, shares[m], row);
            counts[sharedOrigin.member(m)] += sum(row);
            System.arraycopy(shares[m], 0, row, 0, n);
            applyPrecisions(mixture.base(), at.squares()[sharedOrigin.member(m)], row);
            shares[m] = row;
        }
        double[][] sums = new double[shares.length][(d + 1) * (d + 2) / 2];
        Kernels.best().moments(x, n, weights, shares, sharedOrigin.origin(), sums);
        for (int m = 0; m < shares.length; m++) {
            int k = sharedOrigin.member(m);
            counts[k] += normal ? sums[m][0] : 0;
            double[] offset = mixture.component(k).centre().clone();
            LowerTriangular.addScaled(sharedOrigin.origin(), -1, offset);
            addMoved(k, sums[m], offset);
        }
    }

    /** Adds the kernel's sums about an origin, from which the centre of component k lies at {@code offset}. */
    private void addMoved(int k, double[] sums, double[] offset) {
        masses[k] += sums[0];
        for (int j = 0; j < offset.length; j++) {
            int row = (j + 1) * (j + 2) / 2;
            double moved = sums[row] - offset[j] * sums[0];
            first[k][j] += moved;
            for (int c = 0; c <= j; c++) {
                second[k][j][c] += sums[row + 1 + c] - offset[j] * sums[(c + 1) * (c + 2) / 2] - offset[c] * moved;
            }
        }
    }

    private static void multiply(double[] weights, double[] shares, double[] out) {
        for (int i = 0; i < out.length; i++) {
            out[i] = weights[i] * shares[i];
        }
    }

    private static void applyPrecisions(BaseDensity base, double[] squares, double[] weights) {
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

    ExpectationSums merge(ExpectationSums other) {
        logLikelihood += other.logLikelihood;
        LowerTriangular.addScaled(other.counts, 1, counts);
        LowerTriangular.addScaled(other.masses, 1, masses);
        for (int k = 0; k < counts.length; k++) {
            LowerTriangular.addScaled(other.first[k], 1, first[k]);
            for (int j = 0; j < second[k].length; j++) {
                LowerTriangular.addScaled(other.second[k][j], 1, second[k][j]);
            }
        }
        return this;
    }

    private ExpectationSums add(Mixture mixture, Points points) {
        points.slices().forEach(slice -> add(mixture, slice.x(), mixture.borrowAt(slice.x()), slice.weights()));
        return this;
    }
}
