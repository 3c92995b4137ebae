package warpbridge.job.stan;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import warpbridge.job.stan.Syntax.Assignment;
import warpbridge.job.stan.Syntax.Block;
import warpbridge.job.stan.Syntax.Call;
import warpbridge.job.stan.Syntax.Expression;
import warpbridge.job.stan.Syntax.Name;
import warpbridge.job.stan.Syntax.Statement;

/** Stan's blocks and statements. The program has passed Stan's own compiler, so types and sizes are not checked. */
final class ProgramParser {
    static final Name TARGET = new Name("target");

    private static final Set<String> UPDATES = Set.of("+=", "-=", "*=", "/=", ".*=", "./=");
    private static final Set<String> TYPES = Set.of(("array tuple int real complex vector row_vector matrix"
                    + " complex_vector complex_row_vector complex_matrix ordered positive_ordered simplex unit_vector"
                    + " sum_to_zero_vector sum_to_zero_matrix row_stochastic_matrix column_stochastic_matrix"
                    + " corr_matrix cov_matrix cholesky_factor_corr cholesky_factor_cov")
            .split(" "));
    private static final Block NOTHING = new Block(List.of());

    private final Tokens tokens;
    private final ExpressionParser expressions;
    /** Whether the innermost loop has a break or a continue so far. */
    private boolean leftEarly;

    private ProgramParser(String text) {
        tokens = new Tokens(text);
        expressions = new ExpressionParser(tokens);
    }

    static Syntax parse(String text) {
        return new ProgramParser(text).program();
    }

    private Syntax program() {
        Map<String, List<Syntax.Function>> functions = new HashMap<>();
        Map<String, Block> blocks = new HashMap<>();
        while (!tokens.at("")) {
            String name = tokens.accept("transformed") ? "transformed " + tokens.next() : tokens.next();
            tokens.expect("{");
            if (name.equals("functions")) {
                while (!tokens.accept("}")) {
                    function(functions);
                }
            } else {
                blocks.put(name, restOfBlock());
            }
        }
        return new Syntax(functions, blocks);
    }

    private void function(Map<String, List<Syntax.Function>> functions) {
        skipType();
        String name = ExpressionParser.canonical(tokens.next());
        List<String> arguments = new ArrayList<>();
        tokens.expect("(");
        while (!tokens.accept(")")) {
            tokens.accept("data");
            skipType();
            arguments.add(tokens.next());
            tokens.accept(",");
        }
        if (!tokens.accept(";")) {
            functions
                    .computeIfAbsent(name, unused -> new ArrayList<>())
                    .add(new Syntax.Function(arguments, statement()));
        }
    }

    private void skipType() {
        baseType();
        tokens.skip("[", "]");
    }

    private String baseType() {
        if (tokens.accept("array")) {
            tokens.skip("[", "]");
        }
        String type = tokens.next();
        tokens.skip("(", ")");
        return type;
    }

    private Block restOfBlock() {
        List<Statement> statements = new ArrayList<>();
        while (!tokens.accept("}")) {
            statements.add(statement());
        }
        return new Block(statements);
    }

    private Statement statement() {
        if (TYPES.contains(tokens.peek(0))) {
            return declarations();
        } else if (tokens.accept("{")) {
            return restOfBlock();
        } else if (tokens.accept(";")) {
            return NOTHING;
        } else if (tokens.accept("profile")) {
            tokens.skip("(", ")");
            return statement();
        } else if (tokens.accept("if")) {
            Expression condition = parenthesised();
            return new Syntax.Branch(condition, statement(), tokens.accept("else") ? statement() : NOTHING);
        } else if (tokens.accept("while")) {
            return loop("", parenthesised());
        } else if (tokens.accept("for")) {
            tokens.expect("(");
            String variable = tokens.next();
            tokens.expect("in");
            Expression over = expressions.range(")");
            tokens.expect(")");
            return loop(variable, over);
        }
        Statement simple = simple();
        tokens.expect(";");
        return simple;
    }

    private Expression parenthesised() {
        tokens.expect("(");
        Expression inside = expressions.expression();
        tokens.expect(")");
        return inside;
    }

    private Statement loop(String variable, Expression over) {
        boolean outer = leftEarly;
        leftEarly = false;
        Statement body = statement();
        Statement loop = new Syntax.Loop(variable, over, body, leftEarly);
        leftEarly = outer;
        return loop;
    }

    private Statement simple() {
        int position = tokens.position();
        if (tokens.accept("break") || tokens.accept("continue")) {
            leftEarly = true;
            return NOTHING;
        } else if (tokens.accept("return")) {
            return new Syntax.Return(tokens.at(";") ? Syntax.ABSENT : expressions.expression());
        }
        Expression left = expressions.expression();
        if (tokens.accept("~")) {
            return new Assignment(TARGET, new Call("+", TARGET, distribution(left)), position);
        } else if (tokens.accept("=")) {
            return new Assignment(left, expressions.expression(), position);
        } else if (UPDATES.contains(tokens.peek(0))) {
            Expression updated = left.equals(new Name("jacobian")) ? TARGET : left;
            String operator = tokens.next().replace("=", "");
            return new Assignment(updated, new Call(operator, updated, expressions.expression()), position);
        }
        // A call, made for what it adds to the target.
        return new Assignment(new Name("_"), left, position);
    }

    private Expression distribution(Expression variate) {
        String function = tokens.next() + "_lpdf";
        tokens.expect("(");
        List<Expression> operands = new ArrayList<>(List.of(variate));
        operands.addAll(expressions.list(")"));
        Expression density = new Call(function, operands);
        if (!tokens.accept("T")) {
            return density;
        }
        tokens.expect("[");
        List<Expression> limits = expressions.list("]");
        return new Call("T[", density, limits.get(0), limits.get(limits.size() - 1));
    }

    private Block declarations() {
        int position = tokens.position();
        String type = baseType();
        Map<String, Expression> bounds = new HashMap<>();
        if (tokens.accept("<")) {
            do {
                String key = tokens.next();
                tokens.expect("=");
                bounds.put(key, expressions.bound());
            } while (tokens.accept(","));
            tokens.expect(">");
        }
        tokens.skip("[", "]");
        List<Statement> declared = new ArrayList<>();
        do {
            String name = tokens.next();
            // Before Stan 2.26, which some rstans still are, an array's sizes follow its name.
            tokens.skip("[", "]");
            declared.add(new Syntax.Declaration(
                    name,
                    type,
                    bounds.getOrDefault("lower", Syntax.ABSENT),
                    bounds.getOrDefault("upper", Syntax.ABSENT),
                    tokens.accept("=") ? expressions.expression() : Syntax.ABSENT,
                    position));
        } while (tokens.accept(","));
        tokens.expect(";");
        return new Block(declared);
    }
}
