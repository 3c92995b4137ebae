package warpbridge.internal.hypotheses;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import warpbridge.internal.math.Tabulate;
import warpbridge.run.InputException;

/**
 * Reads linear equalities and inequalities. Nothing in them is ever run.
 *
 * <pre>
 * hypothesis = chain {("," | "&amp;") chain}      sum  = term {("+" | "-") term}     factor = ("-" | "+") factor
 * chain      = sum relation sum {relation sum}    term = factor {("*" | "/") factor}          | name | number | "(" sum ")"
 * </pre>
 *
 * A name is the longest known one that matches, so it may hold any sign, as {@code b_x:z} does. A vector stands for each of its
 * elements.
 */
final class HypothesisParser {
    private static final Pattern NUMBER = Pattern.compile("(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?(?![\\w.])");
    private static final Pattern WORD = Pattern.compile("[\\p{L}_][\\p{L}\\p{N}_.:]*(\\[[^\\]]*\\]?)?");
    private static final Pattern INDICES = Pattern.compile("\\[[\\d\\s,]+\\]");
    private static final int DEEPEST = 50;

    /** lower &lt;= form &lt;= upper. The label is the form as the user wrote it. */
    record Comparison(String label, LinearForm form, double lower, double upper) {}

    private final String text;
    private final Map<String, List<LinearForm>> names;
    private int at;

    HypothesisParser(String text, Map<String, List<LinearForm>> names) {
        this.text = INDICES.matcher(text).replaceAll(found -> found.group().replaceAll("\\s", ""));
        this.names = names;
    }

    List<Comparison> hypothesis() {
        List<Comparison> all = new ArrayList<>();
        do {
            chain(all);
        } while (take(",", "&&", "&").isPresent());
        return ended(all);
    }

    List<LinearForm> expression() {
        return ended(sum(0));
    }

    private <T> T ended(T read) {
        if (!text.substring(at).isBlank()) {
            throw expected("the end, or a comma");
        }
        return read;
    }

    private void chain(List<Comparison> all) {
        int from = at;
        List<LinearForm> left = sum(0);
        String leftText = text.substring(from, at).strip();
        Optional<String> relation = relation();
        if (relation.isEmpty()) {
            throw expected("=, < or >");
        }
        for (; relation.isPresent(); relation = relation()) {
            from = at;
            List<LinearForm> right = sum(0);
            String rightText = text.substring(from, at).strip();
            int sign = "<=>".indexOf(relation.get().charAt(0)) - 1;
            for (int k = 0; k < length(left, right); k++) {
                all.add(compared(leftText, left.get(k % left.size()), sign, rightText, right.get(k % right.size())));
            }
            left = right;
            leftText = rightText;
        }
    }

    private Optional<String> relation() {
        return take("==", "<=", ">=", "=", "<", ">");
    }

    /** @param sign that of left less right */
    private Comparison compared(String leftText, LinearForm left, int sign, String rightText, LinearForm right) {
        if (left.plus(-1, right).isNumber()) {
            throw fault("it compares two sides that differ by no parameter", "Name a parameter, as in \"b = 0\".");
        } else if (left.isNumber()) {
            return compared(rightText, right, -sign, leftText, left);
        }
        double bound = right.isNumber() ? right.constant() : 0;
        return new Comparison(
                right.isNumber()
                        ? leftText
                        : leftText + (rightText.matches(".*[-+].*") ? " - (" + rightText + ")" : " - " + rightText),
                right.isNumber() ? left : left.plus(-1, right),
                sign < 0 ? Double.NEGATIVE_INFINITY : bound,
                sign > 0 ? Double.POSITIVE_INFINITY : bound);
    }

    private List<LinearForm> sum(int depth) {
        List<LinearForm> sum = term(depth);
        for (Optional<String> sign = take("+", "-"); sign.isPresent(); sign = take("+", "-")) {
            double factor = sign.get().equals("+") ? 1 : -1;
            sum = pairwise(sum, term(depth), (a, b) -> a.plus(factor, b));
        }
        return sum;
    }

    private List<LinearForm> term(int depth) {
        List<LinearForm> product = factor(depth);
        for (Optional<String> sign = take("*", "/"); sign.isPresent(); sign = take("*", "/")) {
            boolean divides = sign.get().equals("/");
            product = pairwise(product, factor(depth), (a, b) -> {
                if (divides ? !b.isNumber() || b.constant() == 0 : !a.isNumber() && !b.isNumber()) {
                    throw fault(
                            "it is not linear in the parameters",
                            "Multiply and divide by numbers only, and not by zero.");
                }
                return b.isNumber() ? a.times(divides ? 1 / b.constant() : b.constant()) : b.times(a.constant());
            });
        }
        return product;
    }

    private List<LinearForm> factor(int depth) {
        if (depth > DEEPEST) {
            throw fault("its brackets and signs nest over " + DEEPEST + " deep", "Simplify it.");
        }
        boolean quoted = take("`").isPresent();
        Optional<String> name =
                names.keySet().stream().filter(this::standsHere).max(Comparator.comparingInt(String::length));
        Matcher number = NUMBER.matcher(text).region(at, text.length());
        if (name.isPresent()) {
            at += name.get().length();
            return quoted ? closed("`", names.get(name.get())) : names.get(name.get());
        } else if (number.lookingAt() && Double.isFinite(Double.parseDouble(number.group()))) {
            at = number.end();
            return List.of(LinearForm.number(Double.parseDouble(number.group())));
        }
        Optional<String> sign = take("(", "-", "+");
        if (sign.isPresent()) {
            return sign.get().equals("(")
                    ? closed(")", sum(depth + 1))
                    : Tabulate.list(
                            factor(depth + 1), form -> form.times(sign.get().equals("-") ? -1 : 1));
        }
        Matcher word = WORD.matcher(text).region(at, text.length());
        if (!word.lookingAt()) {
            throw expected("a parameter or a number");
        } else if (text.startsWith("(", word.end())) {
            throw fault(
                    "it calls " + word.group() + ", and only sums of multiples of parameters can be tested",
                    "Apply the function's inverse to the other side.");
        }
        throw fault(
                "the model has no parameter " + word.group(),
                "The nearest names are " + String.join(", ", ParameterNames.near(word.group(), names.keySet())) + ".");
    }

    private boolean standsHere(String name) {
        int end = at + name.length();
        return text.startsWith(name, at)
                && (end == text.length()
                        || !Character.isLetterOrDigit(text.charAt(end)) && "_.[:".indexOf(text.charAt(end)) < 0);
    }

    private List<LinearForm> closed(String sign, List<LinearForm> inside) {
        return take(sign).map(found -> inside).orElseThrow(() -> expected(sign));
    }

    private List<LinearForm> pairwise(
            List<LinearForm> left, List<LinearForm> right, BinaryOperator<LinearForm> operation) {
        return Tabulate.list(
                length(left, right), k -> operation.apply(left.get(k % left.size()), right.get(k % right.size())));
    }

    private int length(List<LinearForm> left, List<LinearForm> right) {
        int longer = Math.max(left.size(), right.size());
        if (left.size() != right.size() && left.size() * right.size() != longer) {
            throw fault(
                    "it joins vectors of " + left.size() + " and " + right.size() + " elements",
                    "Name single elements, as in b[1].");
        }
        return longer;
    }

    /** Skips blanks, and takes the first of these signs that comes next. */
    private Optional<String> take(String... signs) {
        while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
            at++;
        }
        Optional<String> found =
                Stream.of(signs).filter(sign -> text.startsWith(sign, at)).findFirst();
        at += found.orElse("").length();
        return found;
    }

    private InputException expected(String what) {
        return fault(
                "expected " + what + (at < text.length() ? " before \"" + text.substring(at) + "\"" : " at its end"),
                "Write sums of multiples of parameters, as in \"b = 0\", \"b[1] - b[2] > 0\" or \"-0.1 < b < 0.1\".");
    }

    private InputException fault(String cause, String remedy) {
        return new InputException("\"" + text + "\"", cause, remedy);
    }
}
