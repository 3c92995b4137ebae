package warpbridge.job.stan;

import java.util.List;
import java.util.Map;

/**
 * What a Stan program says about its density.
 *
 * @param functions by name, with every suffix of a density spelled {@code _lpdf}
 * @param blocks by name, such as "transformed data"
 */
record Syntax(Map<String, List<Function>> functions, Map<String, Block> blocks) {
    /** Stands for a bound or an end of a range that is left out. */
    static final Expression ABSENT = new Name("");

    record Function(List<String> arguments, Statement body) {}

    sealed interface Expression {}

    record Literal(double value) implements Expression {}

    record Name(String name) implements Expression {}

    /**
     * A function or an operator. Indexing is "[" of the array and its indices, a range is ":", and a truncation is "T[" of
     * the density and its two limits.
     */
    record Call(String function, List<Expression> operands) implements Expression {
        Call(String function, Expression... operands) {
            this(function, List.of(operands));
        }
    }

    sealed interface Statement {}

    /** @param type without any array around it */
    record Declaration(String name, String type, Expression lower, Expression upper, Expression value, int position)
            implements Statement {}

    /** Also {@code target +=} and {@code ~}, as assignments to "target". The position counts tokens. */
    record Assignment(Expression left, Expression value, int position) implements Statement {}

    record Block(List<Statement> statements) implements Statement {}

    record Branch(Expression condition, Statement then, Statement otherwise) implements Statement {}

    /** @param over a range or an array; for {@code while}, the condition, with no variable */
    record Loop(String variable, Expression over, Statement body, boolean leftEarly) implements Statement {}

    record Return(Expression value) implements Statement {}

    Block block(String name) {
        return blocks.getOrDefault(name, new Block(List.of()));
    }
}
