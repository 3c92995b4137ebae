package warpbridge.model;

import warpbridge.internal.math.Tabulate;

/**
 * The logarithm of a density's scale, which a model takes at every point. The JIT inlines it, where {@link Math#log} is a
 * call that also spills the caller's registers. With x = 2^k m and c the nearest multiple of 1/128 to m,
 * log x = k log 2 + log c + log(1 + r), for r = (m - c) / c (Tang, 1990). The error is under 1e-15 max(1, |log x|).
 */
final class TabulatedLog {
    private static final int FRACTION_BITS = 52;
    private static final int CELL_BITS = 45;
    private static final int CELLS = 1 << FRACTION_BITS - CELL_BITS;
    private static final long ONE = Double.doubleToRawLongBits(1);
    private static final double LOG_TWO = Math.log(2);

    /** 1 / c and log c, in turn. */
    private static final double[] TABLE = Tabulate.doubles(
            2 * CELLS, i -> i % 2 == 0 ? CELLS / (CELLS + i / 2.0) : Math.log1p((i - 1.0) / 2 / CELLS));

    private TabulatedLog() {}

    static double of(double x) {
        if (!(x > 1e-300 && x < 1e300)) {
            return Math.log(x);
        }
        long bits = Double.doubleToRawLongBits(x);
        long rounded = bits + (1L << CELL_BITS - 1) & -1L << CELL_BITS;
        long k = rounded - ONE >> FRACTION_BITS;
        int at = 2 * ((int) (rounded >> CELL_BITS) & CELLS - 1);
        long shift = k << FRACTION_BITS;
        double r = (Double.longBitsToDouble(bits - shift) - Double.longBitsToDouble(rounded - shift)) * TABLE[at];
        double s = r * r;
        double series = r + s * (r * (1.0 / 3) - 0.5 + s * (r * 0.2 - 0.25 - s * (1.0 / 6)));
        return (int) k * LOG_TWO + TABLE[at + 1] + series;
    }
}
