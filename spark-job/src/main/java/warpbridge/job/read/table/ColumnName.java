package warpbridge.job.read.table;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import warpbridge.internal.draws.Variable;

/** A column's name taken apart: {@code Sigma[1,2]}, {@code Sigma.1.2} and {@code Sigma__1_2} are the same. */
public record ColumnName(String base, List<Integer> indices) {
    private static final int MAX_LENGTH = 1000;
    private static final Pattern ARVIZ_FRAME = Pattern.compile("\\((?:'posterior', )?'([^']+)'.*\\)");
    private static final Pattern BRACKETS = Pattern.compile("(.+?) *[\\[(]( *\\d[\\d, \\]\\[]*)[\\])]");
    private static final Pattern DOTS = Pattern.compile("(.*?[^.])\\.(\\d[\\d.]*)");
    private static final Pattern UNDERSCORES = Pattern.compile("(.+)__(\\d[\\d_]*)");
    private static final Pattern DIGITS = Pattern.compile("\\d+");

    public static ColumnName parse(String column) {
        String name = clean(column);
        char last = name.isEmpty() || name.length() > MAX_LENGTH ? ' ' : name.charAt(name.length() - 1);
        Matcher parts = null;
        if (last == ']' || last == ')') {
            Matcher frame = ARVIZ_FRAME.matcher(name);
            if (frame.matches()) {
                return parse(frame.group(1));
            }
            parts = BRACKETS.matcher(name);
        } else if (last == '.' || Character.isDigit(last)) {
            parts = (name.indexOf('.') >= 0 ? DOTS : UNDERSCORES).matcher(name);
        }
        return parts != null && parts.matches()
                ? of(parts.group(1), parts.group(2)).orElse(new ColumnName(name, List.of()))
                : new ColumnName(name, List.of());
    }

    /** Reads a name such as {@code eta_1} or {@code eta1} as an element of a variable that is known to exist. */
    public static Optional<ColumnName> asElementOf(String base, String name) {
        if (name.length() > base.length()
                && name.length() < MAX_LENGTH
                && name.regionMatches(true, 0, base, 0, base.length())) {
            String rest = name.substring(base.length());
            return rest.matches("_?\\d[\\d_]*") ? of(base, rest) : Optional.empty();
        }
        return Optional.empty();
    }

    private static Optional<ColumnName> of(String base, String indexText) {
        List<Integer> indices = new ArrayList<>();
        for (Matcher digits = DIGITS.matcher(indexText); digits.find(); ) {
            if (digits.end() - digits.start() > 9) {
                return Optional.empty();
            }
            indices.add(Integer.valueOf(digits.group()));
        }
        return Optional.of(new ColumnName(base, indices));
    }

    /** Without padding, and with one spelling of each accent. */
    public static String clean(String name) {
        for (int i = 0; i < name.length(); i++) {
            if (name.charAt(i) > 127) {
                return Normalizer.normalize(name, Normalizer.Form.NFKC)
                        .replaceAll("[\\u200B\\uFEFF]", "")
                        .strip();
            }
        }
        return name.strip();
    }

    /** The names of an array's elements, with the last index varying fastest. */
    public static List<String> elements(String name, int[] shape) {
        return Variable.columnNames(
                List.of(new Variable(name, Arrays.stream(shape).boxed().toList())));
    }
}
