package warpbridge.job.read;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.run.InputException;

/**
 * Parses what R's dump(), rstan's stan_rdump() and dput() of a list write for numeric data. Nothing is evaluated.
 * Arrays are stored with the first index varying fastest, and come out as nested lists of rows.
 */
final class RDump {
    private static final int MAX_DEPTH = 64;
    private static final long MAX_VALUES =
            Math.min(50_000_000, Runtime.getRuntime().maxMemory() / 100);
    private static final Pattern NUMBER =
            Pattern.compile("0x\\p{XDigit}++\\.?+\\p{XDigit}*+p[+-]?\\d++|(\\d++\\.?+\\d*+|\\.\\d++)([eE][+-]?\\d++)?");
    private static final Pattern NAME = Pattern.compile("[\\p{L}.][\\p{L}\\p{M}\\d._]*+");
    private static final String REMEDY = "Write the data with R's dump(), or as JSON.";

    private final String text;
    private final String place;
    private int at;
    private long made;

    /** An argument of a call; its name may be null. */
    private record Argument(String name, Object value) {}

    private RDump(String text, String place) {
        this.text = text;
        this.place = place;
    }

    static Map<String, Object> parse(String text, String place) {
        return new RDump(text, place).assignments();
    }

    private Map<String, Object> assignments() {
        Map<String, Object> data = new LinkedHashMap<>();
        while (peek() != 0) {
            int start = at;
            String name = name();
            if (name != null && (take("<-") || take("="))) {
                put(data, name, value(0));
            } else if (("list".equals(name) || "structure".equals(name))
                    && take("(")
                    && call(name, 0) instanceof Map<?, ?> list) {
                list.forEach((key, value) -> put(data, (String) key, value));
            } else {
                at = start;
                throw fault("this is neither JSON nor an R assignment such as N <- 8", REMEDY);
            }
            take(";");
        }
        return data;
    }

    private void put(Map<String, Object> data, String name, Object value) {
        if (data.containsKey(name)) {
            throw fault(WantedVariables.abridge(name) + " is given twice", "Keep one of them.");
        }
        data.put(name, value);
    }

    private Object value(int depth) {
        if (depth > MAX_DEPTH) {
            throw fault("values are nested deeper than the limit of " + MAX_DEPTH, REMEDY);
        }
        Object first = term(depth);
        if (!take(":")) {
            return first;
        }
        long from = whole(first);
        long to = whole(term(depth));
        spend(Math.abs(to - from) + 1);
        return Stream.iterate(from, next -> next + Long.signum(to - from))
                .limit(Math.abs(to - from) + 1)
                .toList();
    }

    private Object term(int depth) {
        boolean negative = take("-") || take("\u2212");
        if (!negative) {
            take("+");
        }
        char next = peek();
        Matcher number = NUMBER.matcher(text).region(at, text.length());
        if (number.lookingAt()) {
            spend(1);
            at = number.end() + (text.startsWith("L", number.end()) ? 1 : 0);
            String digits = (negative ? "-" : "") + number.group();
            boolean integer = digits.length() < 19 && number.group().chars().allMatch(Character::isDigit);
            return integer ? (Object) Long.valueOf(digits) : (Object) Double.valueOf(digits);
        }
        String name = name();
        if (name == null || negative && !name.equals("Inf")) {
            throw fault(next == 0 ? "the file is cut short in the middle of a value" : "a value is expected", REMEDY);
        } else if (next == '"' || next == '\'') {
            return name;
        }
        return take("(") ? call(name, depth) : constant(name, negative);
    }

    private Object constant(String name, boolean negative) {
        return switch (name) {
            case "Inf" -> Double.valueOf(negative ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY);
            case "NaN" -> Double.valueOf(Double.NaN);
            case "NA", "NA_real_", "NA_integer_", "NA_character_", "NULL" -> null;
            case "TRUE", "T" -> Boolean.TRUE;
            case "FALSE", "F" -> Boolean.FALSE;
            default -> throw fault("\"" + WantedVariables.abridge(name) + "\" is not a value", REMEDY);
        };
    }

    private Object call(String function, int depth) {
        List<Argument> arguments = arguments(depth);
        Object first = arguments.isEmpty() ? Long.valueOf(0) : arguments.get(0).value();
        switch (function) {
            case "c":
                List<Object> joined = new ArrayList<>();
                arguments.forEach(argument -> joined.addAll(items(argument.value())));
                return joined;
            case "integer", "numeric", "double", "logical", "character":
                spend(Math.abs(whole(first)));
                return Collections.nCopies((int) Math.abs(whole(first)), 0L);
            case "as.integer", "as.numeric", "as.double":
                if (function.equals("as.integer")) {
                    items(first).stream().filter(Objects::nonNull).forEach(this::whole);
                }
                return first;
            case "list":
                if (arguments.stream().anyMatch(argument -> argument.name() == null)) {
                    return arguments.stream().map(Argument::value).toList();
                }
                Map<String, Object> map = new LinkedHashMap<>();
                arguments.forEach(argument -> put(map, argument.name(), argument.value()));
                return map;
            case "structure":
                return structure(arguments, first, depth);
            default:
                throw fault(
                        "the function " + WantedVariables.abridge(function) + " is R code, which is not run", REMEDY);
        }
    }

    private List<Argument> arguments(int depth) {
        List<Argument> arguments = new ArrayList<>();
        while (!take(")")) {
            if (!arguments.isEmpty() && !take(",")) {
                throw fault(
                        peek() == 0
                                ? "the file is cut short before a closing bracket"
                                : "a comma or a closing bracket is expected",
                        REMEDY);
            }
            int start = at;
            String name = Character.isDigit(peek()) ? null : name();
            if (name == null || !take("=")) {
                at = start;
                name = null;
            }
            arguments.add(new Argument(name, value(depth + 1)));
        }
        return arguments;
    }

    private Object structure(List<Argument> arguments, Object content, int depth) {
        for (Argument argument : arguments) {
            if (".Dim".equals(argument.name()) || "dim".equals(argument.name())) {
                long[] shape =
                        items(argument.value()).stream().mapToLong(this::whole).toArray();
                if (shape.length > 1
                        && ".Data".equals(arguments.get(0).name())
                        && !text.substring(0, at).contains("<-")) {
                    throw fault(
                            "a matrix in BUGS's list format is filled by rows, but R would fill it by columns",
                            "Convert the file with bugs2jags() from R's coda package, or write it as JSON.");
                }
                List<?> values = items(content);
                double size = 1;
                for (long length : shape) {
                    size *= length;
                    spend(
                            length < 0 || shape.length > MAX_DEPTH - depth
                                    ? MAX_VALUES + 1
                                    : (long) Math.min(size, MAX_VALUES + 1.0) / 4);
                }
                if (size != values.size() || shape.length == 0) {
                    throw fault(
                            "an array of dimensions " + Arrays.toString(shape) + " has " + values.size() + " values",
                            "Correct the dimensions or the values.");
                }
                return nest(values, shape, 0, 0, 1);
            }
        }
        return content;
    }

    private static Object nest(List<?> values, long[] shape, int axis, long offset, long stride) {
        if (axis == shape.length) {
            return values.get((int) offset);
        }
        List<Object> rows = new ArrayList<>();
        for (long i = 0; i < shape[axis]; i++) {
            rows.add(nest(values, shape, axis + 1, offset + i * stride, stride * shape[axis]));
        }
        return rows;
    }

    private static List<?> items(Object value) {
        return value instanceof List<?> list ? list : Collections.singletonList(value);
    }

    private long whole(Object value) {
        if (value instanceof Number number && number.doubleValue() == number.intValue()) {
            return number.intValue();
        }
        throw fault("a whole number is expected", REMEDY);
    }

    private void spend(long values) {
        made += values;
        if (made > MAX_VALUES) {
            throw fault("there are more values than the limit of " + MAX_VALUES, "Check the ranges and dimensions.");
        }
    }

    /** A bare or quoted name, or null. */
    private String name() {
        char quote = peek();
        if (quote == '"' || quote == '\'' || quote == '`') {
            int end = at + 1;
            while (end < text.length() && text.charAt(end) != quote) {
                end += text.charAt(end) == '\\' ? 2 : 1;
            }
            if (end >= text.length()) {
                throw fault("a quote is never closed", REMEDY);
            }
            String name = text.substring(at + 1, end);
            at = end + 1;
            return name;
        }
        Matcher name = NAME.matcher(text).region(at, text.length());
        if (!name.lookingAt()) {
            return null;
        }
        at = name.end();
        return name.group();
    }

    private boolean take(String token) {
        peek();
        boolean there = text.startsWith(token, at);
        at += there ? token.length() : 0;
        return there;
    }

    /** The next character after blanks and comments, or 0 at the end. */
    private char peek() {
        while (at < text.length()) {
            char next = text.charAt(at);
            if (next == '#') {
                int end = text.indexOf('\n', at);
                at = end < 0 ? text.length() : end;
            } else if (Character.isWhitespace(next) || Character.isSpaceChar(next)) {
                at++;
            } else {
                return next;
            }
        }
        return 0;
    }

    private InputException fault(String cause, String remedy) {
        long line = 1
                + text.substring(0, Math.min(at, text.stripTrailing().length()))
                        .chars()
                        .filter(character -> character == '\n')
                        .count();
        return new InputException(place + ", line " + line, cause, remedy);
    }
}
