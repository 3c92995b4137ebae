package warpbridge.internal.kernel;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static warpbridge.internal.kernel.Elementary.CENTRE;
import static warpbridge.internal.kernel.Elementary.CENTRE_ABOVE;
import static warpbridge.internal.kernel.Elementary.CENTRE_BELOW;
import static warpbridge.internal.kernel.Elementary.CENTRE_SQUARED;
import static warpbridge.internal.kernel.Elementary.EXP;
import static warpbridge.internal.kernel.Elementary.EXPONENT_OFFSET;
import static warpbridge.internal.kernel.Elementary.FRACTION;
import static warpbridge.internal.kernel.Elementary.FRACTION_BITS;
import static warpbridge.internal.kernel.Elementary.LN2_HIGH;
import static warpbridge.internal.kernel.Elementary.LN2_LOW;
import static warpbridge.internal.kernel.Elementary.LOG;
import static warpbridge.internal.kernel.Elementary.LOG2_E;
import static warpbridge.internal.kernel.Elementary.NEGLIGIBLE;
import static warpbridge.internal.kernel.Elementary.ROOT_HALF;
import static warpbridge.internal.kernel.Elementary.ROOT_HALF_TO_ONE;
import static warpbridge.internal.kernel.Elementary.ROUNDER;
import static warpbridge.internal.kernel.Elementary.TWO_TO_52;
import static warpbridge.internal.kernel.Machine.LANES;
import static warpbridge.internal.kernel.VectorKernels.SPECIES;

import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import warpbridge.internal.kernel.Scratch.Use;

/** {@link Elementary}'s functions step for step, on a whole number of vectors. */
final class VectorFunctions {
    private VectorFunctions() {}

    static void softmax(double[][] terms, int n, double[] logSum) {
        double[][] work = Scratch.get().rows(Use.WEIGHTED, 2, n);
        double[] top = work[0];
        double[] sum = work[1];
        Arrays.fill(top, 0, n, -Double.MAX_VALUE);
        Arrays.fill(sum, 0, n, 0);
        for (double[] term : terms) {
            raise(top, n, term);
        }
        for (double[] term : terms) {
            exponentiate(term, n, top, sum);
        }
        log(sum, n, 1, 0, 1, 0, logSum);
        invert(sum, n, top, logSum);
        for (double[] term : terms) {
            multiply(term, n, sum);
        }
    }

    private static void raise(double[] top, int n, double[] term) {
        for (int i = 0; i < n; i += LANES) {
            DoubleVector old = fromArray(SPECIES, top, i);
            DoubleVector value = fromArray(SPECIES, term, i);
            old.blend(value, old.lt(value)).intoArray(top, i);
        }
    }

    private static void exponentiate(double[] term, int n, double[] top, double[] sum) {
        for (int i = 0; i < n; i += LANES) {
            DoubleVector x = fromArray(SPECIES, term, i).sub(fromArray(SPECIES, top, i));
            DoubleVector rounded = x.fma(broadcast(SPECIES, LOG2_E), broadcast(SPECIES, ROUNDER));
            DoubleVector k = rounded.sub(ROUNDER);
            DoubleVector r = k.fma(broadcast(SPECIES, -LN2_LOW), k.fma(broadcast(SPECIES, -LN2_HIGH), x));
            DoubleVector z = r.mul(r);
            DoubleVector even = broadcast(SPECIES, EXP[12])
                    .fma(z, broadcast(SPECIES, EXP[10]))
                    .fma(z, broadcast(SPECIES, EXP[8]))
                    .fma(z, broadcast(SPECIES, EXP[6]))
                    .fma(z, broadcast(SPECIES, EXP[4]))
                    .fma(z, broadcast(SPECIES, EXP[2]))
                    .fma(z, broadcast(SPECIES, EXP[0]));
            DoubleVector odd = broadcast(SPECIES, EXP[11])
                    .fma(z, broadcast(SPECIES, EXP[9]))
                    .fma(z, broadcast(SPECIES, EXP[7]))
                    .fma(z, broadcast(SPECIES, EXP[5]))
                    .fma(z, broadcast(SPECIES, EXP[3]))
                    .fma(z, broadcast(SPECIES, EXP[1]));
            DoubleVector power = rounded.reinterpretAsLongs()
                    .lanewise(VectorOperators.LSHL, FRACTION_BITS)
                    .reinterpretAsDoubles();
            DoubleVector value =
                    odd.fma(r, even).mul(power).blend(DoubleVector.zero(SPECIES), x.lt(broadcast(SPECIES, NEGLIGIBLE)));
            value.intoArray(term, i);
            value.add(fromArray(SPECIES, sum, i)).intoArray(sum, i);
        }
    }

    /** The same steps as in {@link #exponentiate}, which cannot share them because no method may return a vector. */
    static void exp(double[] a, int n, double[] out) {
        for (int i = 0; i < n; i += LANES) {
            DoubleVector x = fromArray(SPECIES, a, i);
            DoubleVector rounded = x.fma(broadcast(SPECIES, LOG2_E), broadcast(SPECIES, ROUNDER));
            DoubleVector k = rounded.sub(ROUNDER);
            DoubleVector r = k.fma(broadcast(SPECIES, -LN2_LOW), k.fma(broadcast(SPECIES, -LN2_HIGH), x));
            DoubleVector z = r.mul(r);
            DoubleVector even = broadcast(SPECIES, EXP[12])
                    .fma(z, broadcast(SPECIES, EXP[10]))
                    .fma(z, broadcast(SPECIES, EXP[8]))
                    .fma(z, broadcast(SPECIES, EXP[6]))
                    .fma(z, broadcast(SPECIES, EXP[4]))
                    .fma(z, broadcast(SPECIES, EXP[2]))
                    .fma(z, broadcast(SPECIES, EXP[0]));
            DoubleVector odd = broadcast(SPECIES, EXP[11])
                    .fma(z, broadcast(SPECIES, EXP[9]))
                    .fma(z, broadcast(SPECIES, EXP[7]))
                    .fma(z, broadcast(SPECIES, EXP[5]))
                    .fma(z, broadcast(SPECIES, EXP[3]))
                    .fma(z, broadcast(SPECIES, EXP[1]));
            DoubleVector power = rounded.reinterpretAsLongs()
                    .lanewise(VectorOperators.LSHL, FRACTION_BITS)
                    .reinterpretAsDoubles();
            odd.fma(r, even).mul(power).intoArray(out, i);
        }
    }

    /** Also puts the largest term back into the log of the sum. */
    private static void invert(double[] sum, int n, double[] top, double[] logSum) {
        DoubleVector one = broadcast(SPECIES, 1.0);
        for (int i = 0; i < n; i += LANES) {
            DoubleVector value = fromArray(SPECIES, sum, i);
            one.div(value.blend(one, value.lt(one))).intoArray(sum, i);
            fromArray(SPECIES, logSum, i).add(fromArray(SPECIES, top, i)).intoArray(logSum, i);
        }
    }

    private static void multiply(double[] term, int n, double[] scale) {
        for (int i = 0; i < n; i += LANES) {
            fromArray(SPECIES, term, i).mul(fromArray(SPECIES, scale, i)).intoArray(term, i);
        }
    }

    /** {@code out = offset + factor * log(shift + scale * a)}, for arguments that are neither negative nor subnormal. */
    static void log(double[] a, int n, double scale, double shift, double factor, double offset, double[] out) {
        double[] exponents = Scratch.get().row(Use.CENTRED, n);
        reduce(a, n, scale, shift, exponents, out);
        logSeries(exponents, n, factor, offset, out);
    }

    /**
     * With x = 2^k m, gives k and (m - 1) / (m + 1). Zero, infinity and NaN have their logarithm as k. In one loop with the
     * series, each vector would be too long a chain of steps for the processor to overlap it with the next.
     */
    private static void reduce(double[] a, int n, double scale, double shift, double[] exponents, double[] out) {
        for (int i = 0; i < n; i += LANES) {
            DoubleVector x = fromArray(SPECIES, a, i).fma(broadcast(SPECIES, scale), broadcast(SPECIES, shift));
            LongVector bits = x.reinterpretAsLongs().add(ROOT_HALF_TO_ONE);
            DoubleVector k = bits.lanewise(VectorOperators.LSHR, FRACTION_BITS)
                    .or(TWO_TO_52)
                    .reinterpretAsDoubles()
                    .sub(EXPONENT_OFFSET);
            DoubleVector m = bits.and(FRACTION).add(ROOT_HALF).reinterpretAsDoubles();
            m.sub(1.0).div(m.add(1.0)).intoArray(out, i);
            x.blend(k, x.lt(broadcast(SPECIES, Double.POSITIVE_INFINITY)))
                    .blend(broadcast(SPECIES, Double.NEGATIVE_INFINITY), x.eq(DoubleVector.zero(SPECIES)))
                    .intoArray(exponents, i);
        }
    }

    private static void logSeries(double[] exponents, int n, double factor, double offset, double[] out) {
        for (int i = 0; i < n; i += LANES) {
            DoubleVector k = fromArray(SPECIES, exponents, i);
            DoubleVector s = fromArray(SPECIES, out, i);
            DoubleVector z = s.mul(s);
            DoubleVector series = broadcast(SPECIES, LOG[9])
                    .fma(z, broadcast(SPECIES, LOG[8]))
                    .fma(z, broadcast(SPECIES, LOG[7]))
                    .fma(z, broadcast(SPECIES, LOG[6]))
                    .fma(z, broadcast(SPECIES, LOG[5]))
                    .fma(z, broadcast(SPECIES, LOG[4]))
                    .fma(z, broadcast(SPECIES, LOG[3]))
                    .fma(z, broadcast(SPECIES, LOG[2]))
                    .fma(z, broadcast(SPECIES, LOG[1]))
                    .fma(z, broadcast(SPECIES, LOG[0]));
            k.fma(broadcast(SPECIES, LN2_HIGH), k.fma(broadcast(SPECIES, LN2_LOW), s.mul(series)))
                    .fma(broadcast(SPECIES, factor), broadcast(SPECIES, offset))
                    .intoArray(out, i);
        }
    }

    /** The tails hold one point in seven, so they are gathered and done together. */
    static void normalQuantiles(double[] p, int n) {
        Scratch scratch = Scratch.get();
        int[] places = scratch.indices(n);
        double[] tails = scratch.row(Use.SUMS, n);
        int count = 0;
        for (int i = 0; i < n; i++) {
            places[count] = i;
            tails[count] = p[i];
            count += (int) (Double.doubleToRawLongBits(CENTRE - Math.abs(p[i] - 0.5)) >>> 63);
        }
        centralQuantiles(p, n);
        double[][] work = scratch.rows(Use.WEIGHTED, 2, n);
        double[] roots = work[0];
        double[] sizes = work[1];
        int whole = count + LANES - 1 & -LANES;
        Arrays.fill(tails, count, whole, 0.5);
        nearerEnds(tails, whole, roots);
        log(roots, whole, 1, 0, -1, 0, roots);
        nearQuantiles(roots, whole, sizes);
        for (int i = 0; i < count; i++) {
            p[places[i]] = roots[i] <= Elementary.NEAR
                    ? Math.copySign(sizes[i], tails[i] - 0.5)
                    : Elementary.tailQuantile(tails[i]);
        }
    }

    private static void nearerEnds(double[] p, int n, double[] out) {
        for (int i = 0; i < n; i += LANES) {
            DoubleVector below = fromArray(SPECIES, p, i);
            DoubleVector above = broadcast(SPECIES, 1.0).sub(below);
            below.blend(above, above.lt(below)).intoArray(out, i);
        }
    }

    /** Replaces each -log p by its root, and gives the size of the quantile where that root is near. */
    private static void nearQuantiles(double[] roots, int n, double[] sizes) {
        for (int i = 0; i < n; i += LANES) {
            DoubleVector root = fromArray(SPECIES, roots, i).sqrt();
            root.intoArray(roots, i);
            DoubleVector r = root.sub(Elementary.NEAR_ORIGIN);
            DoubleVector above = broadcast(SPECIES, Elementary.NEAR_ABOVE[7])
                    .fma(r, broadcast(SPECIES, Elementary.NEAR_ABOVE[6]))
                    .fma(r, broadcast(SPECIES, Elementary.NEAR_ABOVE[5]))
                    .fma(r, broadcast(SPECIES, Elementary.NEAR_ABOVE[4]))
                    .fma(r, broadcast(SPECIES, Elementary.NEAR_ABOVE[3]))
                    .fma(r, broadcast(SPECIES, Elementary.NEAR_ABOVE[2]))
                    .fma(r, broadcast(SPECIES, Elementary.NEAR_ABOVE[1]))
                    .fma(r, broadcast(SPECIES, Elementary.NEAR_ABOVE[0]));
            DoubleVector below = broadcast(SPECIES, Elementary.NEAR_BELOW[7])
                    .fma(r, broadcast(SPECIES, Elementary.NEAR_BELOW[6]))
                    .fma(r, broadcast(SPECIES, Elementary.NEAR_BELOW[5]))
                    .fma(r, broadcast(SPECIES, Elementary.NEAR_BELOW[4]))
                    .fma(r, broadcast(SPECIES, Elementary.NEAR_BELOW[3]))
                    .fma(r, broadcast(SPECIES, Elementary.NEAR_BELOW[2]))
                    .fma(r, broadcast(SPECIES, Elementary.NEAR_BELOW[1]))
                    .fma(r, broadcast(SPECIES, Elementary.NEAR_BELOW[0]));
            above.div(below).intoArray(sizes, i);
        }
    }

    private static void centralQuantiles(double[] p, int n) {
        for (int i = 0; i < n; i += LANES) {
            DoubleVector q = fromArray(SPECIES, p, i).sub(0.5);
            DoubleVector r = broadcast(SPECIES, CENTRE_SQUARED).sub(q.mul(q));
            DoubleVector above = broadcast(SPECIES, CENTRE_ABOVE[7])
                    .fma(r, broadcast(SPECIES, CENTRE_ABOVE[6]))
                    .fma(r, broadcast(SPECIES, CENTRE_ABOVE[5]))
                    .fma(r, broadcast(SPECIES, CENTRE_ABOVE[4]))
                    .fma(r, broadcast(SPECIES, CENTRE_ABOVE[3]))
                    .fma(r, broadcast(SPECIES, CENTRE_ABOVE[2]))
                    .fma(r, broadcast(SPECIES, CENTRE_ABOVE[1]))
                    .fma(r, broadcast(SPECIES, CENTRE_ABOVE[0]));
            DoubleVector below = broadcast(SPECIES, CENTRE_BELOW[7])
                    .fma(r, broadcast(SPECIES, CENTRE_BELOW[6]))
                    .fma(r, broadcast(SPECIES, CENTRE_BELOW[5]))
                    .fma(r, broadcast(SPECIES, CENTRE_BELOW[4]))
                    .fma(r, broadcast(SPECIES, CENTRE_BELOW[3]))
                    .fma(r, broadcast(SPECIES, CENTRE_BELOW[2]))
                    .fma(r, broadcast(SPECIES, CENTRE_BELOW[1]))
                    .fma(r, broadcast(SPECIES, CENTRE_BELOW[0]));
            q.mul(above.div(below)).intoArray(p, i);
        }
    }
}
