package warpbridge.job.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.function.DoubleFunction;

/** Numbers as people read them: to the digits that their errors support, and the same in every locale. */
public final class Figures {
    /** Standard errors on each side of a 95% interval. */
    public static final double Z95 = 1.96;

    static final String UNKNOWN = "n/a";

    private Figures() {}

    /** The value down to the second significant digit of its error. */
    public static String toError(double value, double error) {
        int decimals = error > 0 && Double.isFinite(error) ? 1 - (int) Math.floor(Math.log10(error)) : 4;
        return fixed(value, Math.max(0, Math.min(decimals, 12)));
    }

    public static String withError(double value, double error, String plusMinus) {
        return toError(value, error) + " " + plusMinus + " " + toError(error, error);
    }

    static String interval(double value, double error) {
        return Double.isFinite(value + error)
                ? toError(value - Z95 * error, error) + " to " + toError(value + Z95 * error, error)
                : UNKNOWN;
    }

    public static String fixed(double value, int decimals) {
        if (!Double.isFinite(value) || Math.abs(value) >= 1e15) {
            return significant(value, 6);
        }
        return BigDecimal.valueOf(value)
                .setScale(decimals, RoundingMode.HALF_EVEN)
                .toPlainString();
    }

    public static String significant(double value, int digits) {
        if (!Double.isFinite(value)) {
            return Double.isNaN(value) ? UNKNOWN : value > 0 ? "infinite" : "-infinite";
        } else if (value == 0) {
            return "0";
        } else if (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e6) {
            return String.format(Locale.ROOT, "%." + (digits - 1) + "e", value);
        }
        BigDecimal rounded = BigDecimal.valueOf(value).round(new MathContext(digits));
        return rounded.setScale(rounded.scale() + digits - rounded.precision()).toPlainString();
    }

    /** The exponential to three digits, also where a double cannot hold it. */
    public static String exp(double log) {
        if (!Double.isFinite(log) || Math.abs(log) < 700) {
            return significant(Math.exp(log), 3);
        }
        double log10 = log / Math.log(10);
        double power = Math.floor(log10 - Math.log10(0.9995));
        return fixed(Math.pow(10, log10 - power), 2) + (power > 0 ? "e+" : "e") + fixed(power, 0);
    }

    /** A factor and its 95% interval, from its logarithm and that logarithm's error. */
    public static String factor(double log, double error) {
        double spread = Math.exp(log) * error;
        boolean fine = error < 0.02 && Math.abs(log) < 9;
        DoubleFunction<String> digits = at -> fine ? toError(Math.exp(at), 10 * spread) : exp(at);
        String interval = Double.isFinite(error)
                ? " (95% interval " + digits.apply(log - Z95 * error) + " to " + digits.apply(log + Z95 * error) + ")"
                : "";
        return digits.apply(log) + interval;
    }

    public static String count(double value) {
        if (!Double.isFinite(value)) {
            return UNKNOWN;
        }
        StringBuilder digits = new StringBuilder(Long.toString(Math.round(value)));
        for (int at = digits.length() - 3; at > 0; at -= 3) {
            digits.insert(at, ',');
        }
        return digits.toString();
    }

    /** "1 chain", "4,000 draws". */
    public static String count(double value, String noun) {
        return count(value) + " " + noun + (value == 1 ? "" : "s");
    }

    static String percent(double share) {
        return Double.isFinite(share) ? fixed(100 * share, 0) + "%" : UNKNOWN;
    }

    public static String duration(double seconds) {
        if (!Double.isFinite(seconds)) {
            return UNKNOWN;
        } else if (seconds < 120) {
            return fixed(seconds, seconds < 10 ? 2 : 0) + " s";
        }
        return seconds < 7200 ? fixed(seconds / 60, 0) + " min" : fixed(seconds / 3600, 1) + " h";
    }
}
