package warpbridge.job.cli;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ToIntFunction;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** What a mistyped word was meant to be. picocli's own suggestions look only at the first two letters. */
final class Suggestions {
    private Suggestions() {}

    static Optional<String> closest(String word, Collection<String> known) {
        String typed = bare(word);
        ToIntFunction<String> distance =
                name -> typed.length() > 2 && bare(name).startsWith(typed)
                        ? 1
                        : LevenshteinDistance.getDefaultInstance().apply(typed, bare(name));
        return known.stream()
                .filter(name -> distance.applyAsInt(name) <= Math.max(2, typed.length() / 3)
                        && bare(name).length() > 1)
                .min(Comparator.comparingInt(distance));
    }

    private static String bare(String word) {
        return word.replaceFirst("^-+", "").toLowerCase(Locale.ROOT);
    }
}
