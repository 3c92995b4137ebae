package warpbridge.job.stan;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import warpbridge.job.stan.Syntax.Call;
import warpbridge.job.stan.Syntax.Expression;
import warpbridge.job.stan.Syntax.Literal;
import warpbridge.job.stan.Syntax.Name;

/** Stan's expressions, with the precedence of its reference manual. */
final class ExpressionParser {
    /** The operators that group to the left, from the loosest. */
    private static final List<Set<String>> LEVELS = List.of(
            Set.of("||"),
            Set.of("&&"),
            Set.of("==", "!="),
            Set.of("<", "<=", ">", ">="),
            Set.of("+", "-"),
            Set.of("*", "/", "%", ".*", "./"),
            Set.of("\\", "%/%"));

    private static final int SUMS = 4;

    private final Tokens tokens;

    ExpressionParser(Tokens tokens) {
        this.tokens = tokens;
    }

    /** One spelling for a density, whether it is discrete or drops constants. */
    static String canonical(String function) {
        return function.replaceFirst("_lu?p[dm]f$", "_lpdf");
    }

    Expression expression() {
        Expression condition = binary(0);
        if (!tokens.accept("?")) {
            return condition;
        }
        Expression then = expression();
        tokens.expect(":");
        return new Call("?", condition, then, expression());
    }

    /** An expression between angle brackets, which holds no comparison. */
    Expression bound() {
        return binary(SUMS);
    }

    /** The items up to a closing bracket, which may be ranges or left out. */
    List<Expression> list(String close) {
        List<Expression> items = new ArrayList<>();
        if (close.equals("]") || !tokens.at(close)) {
            do {
                items.add(range(close));
            } while (tokens.accept(",") || tokens.accept("|") && !tokens.at(close));
        }
        tokens.expect(close);
        return items;
    }

    Expression range(String close) {
        Expression from = optional(close);
        return tokens.accept(":") ? new Call(":", from, optional(close)) : from;
    }

    private Expression optional(String close) {
        return tokens.at(close) || tokens.at(",") || tokens.at(":") ? Syntax.ABSENT : expression();
    }

    private Expression binary(int level) {
        if (level == LEVELS.size()) {
            return unary();
        }
        Expression left = binary(level + 1);
        while (LEVELS.get(level).contains(tokens.peek(0))) {
            left = new Call(tokens.next(), left, binary(level + 1));
        }
        return left;
    }

    private Expression unary() {
        if (tokens.accept("-")) {
            return new Call("*", new Literal(-1), unary());
        } else if (tokens.accept("!")) {
            return new Call("==", new Literal(0), unary());
        } else if (tokens.accept("+")) {
            return unary();
        }
        Expression base = postfix();
        return tokens.at("^") || tokens.at(".^") ? new Call(tokens.next(), base, unary()) : base;
    }

    private Expression postfix() {
        Expression value = primary();
        while (true) {
            if (tokens.accept("[")) {
                List<Expression> operands = new ArrayList<>(List.of(value));
                operands.addAll(list("]"));
                value = new Call("[", operands);
            } else if (tokens.accept("'")) {
                value = new Call("'", value);
            } else if (tokens.peek(0).matches("\\.\\d+")) {
                // A part of a tuple.
                value = new Call(tokens.next(), value);
            } else {
                return value;
            }
        }
    }

    private Expression primary() {
        String token = tokens.next();
        if (token.equals("(")) {
            List<Expression> items = list(")");
            return items.size() == 1 ? items.get(0) : new Call("tuple", items);
        } else if (token.equals("[") || token.equals("{")) {
            return new Call("{", list(token.equals("[") ? "]" : "}"));
        } else if (Character.isLetter(token.charAt(0))) {
            return tokens.accept("(") ? new Call(canonical(token), list(")")) : new Name(token);
        } else if (token.startsWith("\"") || token.endsWith("i")) {
            return Syntax.ABSENT;
        }
        try {
            return new Literal(Double.parseDouble(token.replace("_", "")));
        } catch (NumberFormatException e) {
            throw new Tokens.Unreadable("expected an expression but found '" + token + "'");
        }
    }
}
