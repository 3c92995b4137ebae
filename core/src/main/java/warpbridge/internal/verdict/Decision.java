package warpbridge.internal.verdict;

import java.util.Locale;

/** One choice that the run made by itself: a row of {@code decisions} in the result. */
public record Decision(String subject, String choice, String reason) {
    /** The reason is a format, for the figures that follow it. */
    public static Decision of(String subject, String choice, String reason, Object... figures) {
        return new Decision(subject, choice, String.format(Locale.ROOT, reason, figures));
    }
}
