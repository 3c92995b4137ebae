package warpbridge.job.stan;

import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** A cursor over the words, numbers, strings and operators of a {@link StanProgram}. */
final class Tokens {
    private static final Pattern TOKEN = Pattern.compile("\"[^\"]*+\"|[A-Za-z]\\w*+"
            + "|(?:\\d[\\d_]*+\\.?[\\d_]*+|\\.\\d[\\d_]*+)(?:[eE][+-]?\\d++)?i?"
            + "|%/%|\\.[*/]=?|\\.\\^|[-+*/<>=!]=|&&|\\|\\||\\S");

    private final List<String> tokens;
    private int position;

    /** The text is not Stan as this package knows it. */
    static final class Unreadable extends RuntimeException {
        Unreadable(String message) {
            super(message);
        }
    }

    Tokens(String text) {
        tokens = TOKEN.matcher(text).results().map(MatchResult::group).toList();
    }

    int position() {
        return position;
    }

    /** The token this far ahead, or the empty string past the end. */
    String peek(int ahead) {
        return position + ahead < tokens.size() ? tokens.get(position + ahead) : "";
    }

    boolean at(String token) {
        return peek(0).equals(token);
    }

    String next() {
        if (at("")) {
            throw new Unreadable("the program ends too soon");
        }
        return tokens.get(position++);
    }

    boolean accept(String token) {
        boolean found = at(token);
        position += found ? 1 : 0;
        return found;
    }

    void expect(String token) {
        if (!accept(token)) {
            throw new Unreadable("expected '" + token + "' but found '" + peek(0) + "'");
        }
    }

    /** Passes over a bracket and all that it holds, if one opens here. */
    void skip(String open, String close) {
        for (int depth = accept(open) ? 1 : 0; depth > 0; ) {
            String token = next();
            depth += token.equals(open) ? 1 : token.equals(close) ? -1 : 0;
        }
    }
}
