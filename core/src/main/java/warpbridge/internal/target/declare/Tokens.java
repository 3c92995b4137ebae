package warpbridge.internal.target.declare;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import warpbridge.run.InputException;

/** The words of a declaration, one at a time. A name that Stan would not allow stands between backticks. */
final class Tokens {
    private static final Pattern TOKEN = Pattern.compile(
            "[\\p{L}_][\\p{L}\\p{M}\\p{N}_]*+(?:\\.[\\p{L}\\p{N}_]++){0,20}|`[^`]++`"
                    + "|(?:\\d++(?:\\.(?![*/])\\d*+)?|\\.\\d++)(?:[eE][+-]?\\d++)?|%/%|\\.[*/]|.",
            Pattern.DOTALL);
    private static final int SHOWN = 80;

    private final String text;
    private final String place;
    private final Matcher matcher;
    private int statement;
    private int start;
    private String token = "";

    Tokens(String text, String place) {
        this.text = text;
        this.place = place;
        matcher = TOKEN.matcher(text);
        next();
    }

    /** The current token, which is empty at the end. */
    String peek() {
        return token;
    }

    String next() {
        String taken = token;
        start = skipBlanks(start + taken.length());
        token = matcher.region(start, text.length()).lookingAt() ? matcher.group() : "";
        return taken;
    }

    boolean take(String expected) {
        boolean found = token.equals(expected);
        if (found) {
            next();
        }
        return found;
    }

    void expect(String expected) {
        if (!take(expected)) {
            throw unexpected("'" + expected + "'");
        }
    }

    boolean atNumber() {
        return !token.isEmpty() && token.matches("\\.?\\d.*");
    }

    String name() {
        if (token.length() > 2 && token.startsWith("`")) {
            String quoted = next();
            return quoted.substring(1, quoted.length() - 1);
        } else if (token.isEmpty() || !Character.isLetter(token.codePointAt(0)) && token.charAt(0) != '_') {
            throw unexpected("a name");
        }
        return next();
    }

    /** Later faults quote the text from here on. */
    void startStatement() {
        statement = start;
    }

    InputException unexpected(String expected) {
        return fault(
                "expected " + expected + ", but found " + (token.isEmpty() ? "the end" : "'" + shorten(token) + "'"),
                "Declare parameters as in Stan: real mu; real<lower=0> tau; vector[J] eta;");
    }

    InputException fault(String cause, String remedy) {
        int end = text.indexOf(';', statement);
        String quoted = text.substring(statement, end < 0 ? text.length() : end).strip();
        return new InputException(place + ", declaration '" + shorten(quoted) + "'", cause, remedy);
    }

    private static String shorten(String words) {
        return (words.length() > SHOWN ? words.substring(0, SHOWN) + "..." : words).replaceAll("\\s+", " ");
    }

    private int skipBlanks(int from) {
        int at = from;
        while (at < text.length()) {
            if (Character.isWhitespace(text.charAt(at)) || Character.isSpaceChar(text.charAt(at))) {
                at++;
            } else if (text.startsWith("//", at) || text.startsWith("#", at)) {
                at = after("\n", at);
            } else if (text.startsWith("/*", at) && text.indexOf("*/", at + 2) >= 0) {
                at = after("*/", at + 2);
            } else {
                break;
            }
        }
        return at;
    }

    private int after(String end, int from) {
        int found = text.indexOf(end, from);
        return found < 0 ? text.length() : found + end.length();
    }
}
