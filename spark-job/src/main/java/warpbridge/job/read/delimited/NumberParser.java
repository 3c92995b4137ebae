package warpbridge.job.read.delimited;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import warpbridge.job.read.table.ColumnName;
import warpbridge.job.text.Bytes;

/** Parses decimal numbers from bytes, correctly rounded and without allocating. */
final class NumberParser {
    /** The powers of ten that a double holds exactly. */
    private static final double[] POWERS = {
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
        1e20, 1e21, 1e22
    };

    private static final long[] TENS = {1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000};
    private static final long ZEROS = 0x3030303030303030L;

    private static final int EXACT_DIGITS = 15;
    private static final int MAX_LENGTH = 1100;

    private final byte decimal;
    private byte[] scratch;
    private int stop;

    NumberParser(char decimal) {
        this.decimal = (byte) decimal;
    }

    /** Where the last number ended. */
    int stop() {
        return stop;
    }

    /** The number that starts here, or NaN if no plain one does. */
    double parse(byte[] line, int start, int end) {
        if (start >= end) {
            return Double.NaN;
        }
        // The sign of a draw cannot be predicted, so it is handled without a branch.
        int minus = ((line[start] & 0xFF) ^ '-') - 1 >>> 31;
        int first = start + minus;
        // Most draws have one digit before the mark and up to eight after it. The JIT's loops are dear to enter.
        if (first + 2 + Long.BYTES < end && line[first + 1] == decimal && isDigit(line[first])) {
            long word = Bytes.word(line, first + 2) ^ ZEROS;
            int run = leadingDigits(word);
            stop = first + 2 + run;
            if (run > 0 && (line[stop] < '0' || line[stop] == ';')) {
                long digits = (line[first] - '0') * TENS[run] + eightDigits(word << -Byte.SIZE * run);
                return signed(digits / POWERS[run], minus);
            }
        }
        return general(line, start, minus, end);
    }

    private double general(byte[] line, int start, int minus, int end) {
        int first = start + minus;
        int at = first;
        long digits = 0;
        for (; at < end && isDigit(line[at]); at++) {
            digits = 10 * digits + (line[at] - '0');
        }
        int count = at - first;
        int exponent = 0;
        if (at < end && line[at] == decimal) {
            int fraction = ++at;
            if (at + Long.BYTES <= end) {
                long word = Bytes.word(line, at) ^ ZEROS;
                int run = leadingDigits(word);
                if (run > 0) {
                    digits = digits * TENS[run] + eightDigits(word << -Byte.SIZE * run);
                    at += run;
                }
            }
            for (; at < end && isDigit(line[at]); at++) {
                digits = 10 * digits + (line[at] - '0');
            }
            exponent = fraction - at;
            count -= exponent;
        }
        stop = at;
        if (at < end && (line[at] | ' ') == 'e') {
            exponent += exponent(line, at + 1, end);
        }
        if (count == 0 || stop - start > MAX_LENGTH) {
            return Double.NaN;
        } else if (count > EXACT_DIGITS || Math.abs(exponent) >= POWERS.length) {
            return slowly(line, start);
        }
        // Both operands are exact, so the one rounding is the right one (Clinger).
        return signed(exponent < 0 ? digits / POWERS[-exponent] : digits * POWERS[exponent], minus);
    }

    private static double signed(double value, int minus) {
        return Double.longBitsToDouble(Double.doubleToRawLongBits(value) | (long) minus << 63);
    }

    /** How many of a word's bytes, from the lowest on, are under 10. */
    private static int leadingDigits(long word) {
        return Long.numberOfTrailingZeros((word | word + 0x7676767676767676L) & 0x8080808080808080L) >>> 3;
    }

    /** The value of eight digits, one a byte, with the first in the lowest. */
    private static long eightDigits(long word) {
        long pairs = (word * 10 + (word >>> 8)) & 0x00FF00FF00FF00FFL;
        long fours = (pairs * 100 + (pairs >>> 16)) & 0x0000FFFF0000FFFFL;
        return (fours * 10_000 + (fours >>> 32)) & 0xFFFFFFFFL;
    }

    private int exponent(byte[] line, int start, int end) {
        int at = start < end && (line[start] == '-' || line[start] == '+') ? start + 1 : start;
        int value = 0;
        for (; at < end && isDigit(line[at]); at++) {
            value = Math.min(100_000, 10 * value + (line[at] - '0'));
            stop = at + 1;
        }
        return start < end && line[start] == '-' ? -value : value;
    }

    private double slowly(byte[] line, int start) {
        if (decimal == '.') {
            return JavaDoubleParser.parseDouble(line, start, stop - start);
        }
        scratch = scratch == null ? new byte[MAX_LENGTH] : scratch;
        for (int i = start; i < stop; i++) {
            scratch[i - start] = line[i] == decimal ? (byte) '.' : line[i];
        }
        return JavaDoubleParser.parseDouble(scratch, 0, stop - start);
    }

    private static boolean isDigit(byte character) {
        return (char) (character - '0') < 10;
    }

    /** A whole cell in any spelling that means one number only, or null. */
    Double parse(String cell) {
        String text = ColumnName.clean(cell).replace('\u2212', '-');
        text = text.startsWith("+") && !text.startsWith("+-") ? text.substring(1) : text;
        // Fortran writes its exponent with a D.
        byte[] bytes = text.replace('D', 'e').getBytes(StandardCharsets.ISO_8859_1);
        double value = parse(bytes, 0, bytes.length);
        if (!Double.isNaN(value) && stop == bytes.length) {
            return value;
        }
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "nan", "-nan" -> Double.valueOf(Double.NaN);
            case "inf", "infinity" -> Double.valueOf(Double.POSITIVE_INFINITY);
            case "-inf", "-infinity" -> Double.valueOf(Double.NEGATIVE_INFINITY);
            default -> null;
        };
    }

    /** Whether a cell is a number with either decimal mark. */
    static boolean isNumber(String cell) {
        return new NumberParser('.').parse(cell.replace(',', '.')) != null;
    }
}
