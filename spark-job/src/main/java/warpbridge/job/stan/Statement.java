package warpbridge.job.stan;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import warpbridge.internal.math.Tabulate;

/**
 * A statement of a Stan program, as a range of its tokens. The program has passed Stan's compiler, or will fail there.
 *
 * @param headers the conditions and the loops' ranges that govern it
 */
record Statement(String block, List<MatchResult> tokens, List<Statement> headers) {
    private static final Pattern TOKEN = Pattern.compile(
            "\"[^\"]*+\"|[A-Za-z]\\w*+|(?:\\d[\\d_]*+\\.?[\\d_]*+|\\.\\d[\\d_]*+)(?:[eE][+-]?\\d++)?i?|\\.[*/]=?|[-+*/<>=!]=|<-(?=\\s)|&&|\\|\\||\\S");
    private static final Set<String> HEADERS = Set.of("if", "while", "for", "profile");
    private static final Pattern TYPE = Pattern.compile(
            "array|tuple|int|real|complex(_vector|_row_vector|_matrix)?|(row_|unit_|sum_to_zero_)?vector|(positive_)?ordered|simplex|cholesky_factor_co(rr|v)"
                    + "|(corr_|cov_|sum_to_zero_|row_stochastic_|column_stochastic_)?matrix");

    /** The simple statements of every block but that of the functions. */
    static List<Statement> of(String text) {
        Statement program = new Statement("", TOKEN.matcher(text).results().toList(), List.of());
        List<Statement> all = new ArrayList<>();
        for (int at = 0; at < program.size(); ) {
            int open = program.find(at, Set.of("{"));
            String block = program.part(at, open).words();
            at = block.equals("functions") || open == program.size()
                    ? program.after(open)
                    : new Statement(block, program.tokens, List.of()).read(open, all);
        }
        return all;
    }

    /** Adds the simple statements of the one that starts here, and returns its end. */
    private int read(int from, List<Statement> into) {
        if (word(from).equals("{")) {
            int at = from + 1;
            while (at < size() && !word(at).equals("}")) {
                at = read(at, into);
            }
            return at + 1;
        } else if (HEADERS.contains(word(from))) {
            int body = after(from + 1);
            Statement inner = new Statement(
                    block,
                    tokens,
                    Stream.concat(headers.stream(), Stream.of(part(from + 1, body)))
                            .toList());
            int end = inner.read(body, into);
            return word(from).equals("if") && word(end).equals("else") ? inner.read(end + 1, into) : end;
        }
        int end = find(from, Set.of(";"));
        if (end > from) {
            into.add(part(from, end));
        }
        return end + 1;
    }

    int size() {
        return tokens.size();
    }

    String word(int at) {
        return at >= 0 && at < size() ? tokens.get(at).group() : "";
    }

    String words() {
        return String.join(" ", Tabulate.list(tokens, MatchResult::group));
    }

    Statement part(int from, int to) {
        return new Statement(
                block,
                tokens.subList(Math.min(from, size()), Math.max(Math.min(from, size()), Math.min(to, size()))),
                headers);
    }

    /** The place after the bracket that opens here, or after this token if none does. */
    int after(int from) {
        int at = from;
        for (int depth = 0; at < size() && (at == from || depth > 0); at++) {
            depth += "([{".contains(word(at)) ? 1 : ")]}".contains(word(at)) ? -1 : 0;
        }
        return Math.max(at, from + 1);
    }

    /** The first of some words that is outside brackets, or the size. */
    int find(int from, Set<String> wanted) {
        int at = from;
        while (at < size() && !wanted.contains(word(at))) {
            at = after(at);
        }
        return Math.min(at, size());
    }

    boolean isDeclaration() {
        return TYPE.matcher(word(0)).matches();
    }

    /** For a declaration, each variable that it declares: its name, and then any sizes and value. */
    List<Statement> declared() {
        int at = word(0).equals("array") ? after(1) + 1 : 1;
        at = word(at).equals("<") ? find(at, Set.of(">")) + 1 : at;
        at = word(at).equals("[") || word(at).equals("(") ? after(at) : at;
        return part(at, size()).split(Set.of(","));
    }

    /** The parts between some words that are outside brackets. */
    List<Statement> split(Set<String> separators) {
        List<Statement> parts = new ArrayList<>();
        for (int at = 0; at < size(); at = find(at, separators) + 1) {
            parts.add(part(at, find(at, separators)));
        }
        return parts;
    }

    /** The terms of a sum, each with its sign. */
    List<Statement> terms() {
        List<Statement> terms = new ArrayList<>();
        int from = 0;
        for (int at = 0; at < size() && find(0, Set.of("?")) == size(); at = after(at)) {
            if (at > from
                    && (word(at).equals("+") || word(at).equals("-"))
                    && word(at - 1).matches("[\\w.)\\]}'].*")) {
                terms.add(part(from, at));
                from = at;
            }
        }
        terms.add(part(from, size()));
        return terms;
    }

    /** The variables that it reads. Without {@code indices}, those that only pick elements are left out. */
    Set<String> names(boolean indices) {
        Set<String> names = new HashSet<>();
        for (int at = 0; at < size(); at++) {
            if (!indices && word(at).equals("[") && word(at - 1).matches("[\\w)\\]].*")) {
                at = after(at) - 1;
            } else if (word(at).matches("[A-Za-z]\\w*") && !word(at + 1).equals("(")) {
                names.add(word(at));
            }
        }
        return names;
    }
}
