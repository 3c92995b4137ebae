package warpbridge.internal.target.constrain;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/** A size or a bound: a number or an array, computed from data and earlier parameters. */
public interface Expression extends Serializable {
    /** The number of elements. A shorter expression repeats along a longer one. */
    int size();

    double at(double[] natural, int element);

    /** The elements of parameters that it reads. */
    IntStream inputs();

    /** Whether it depends on no parameter. */
    default boolean constant() {
        return false;
    }

    default boolean integer() {
        return false;
    }

    /** Works out once what depends on no parameter. */
    static Expression fold(Expression expression, boolean integer, List<Expression> operands) {
        for (Expression operand : operands) {
            if (!operand.constant()) {
                return expression;
            }
        }
        double[] values = new double[expression.size()];
        for (int i = 0; i < values.length; i++) {
            values[i] = expression.at(null, i);
        }
        return new Constant(values, integer);
    }

    record Constant(double[] values, boolean integer) implements Expression {
        @Override
        public IntStream inputs() {
            return IntStream.empty();
        }

        public static Constant of(double value) {
            return new Constant(new double[] {value}, false);
        }

        @Override
        public int size() {
            return values.length;
        }

        @Override
        public double at(double[] natural, int element) {
            return values[values.length == 1 ? 0 : element % values.length];
        }

        @Override
        public boolean constant() {
            return true;
        }
    }

    /** Consecutive elements of an earlier parameter. */
    record Parameter(int first, int size) implements Expression {
        @Override
        public IntStream inputs() {
            return IntStream.range(first, first + size);
        }

        @Override
        public double at(double[] natural, int element) {
            return natural[first + element % size];
        }
    }

    /** An operator applied element by element. One of a single argument ignores the right. */
    record Elementwise(Operator operator, Expression left, Expression right) implements Expression {
        @Override
        public IntStream inputs() {
            return IntStream.concat(left.inputs(), right.inputs());
        }

        @Override
        public int size() {
            return left.size() == 1 ? right.size() : left.size();
        }

        @Override
        public double at(double[] natural, int element) {
            return operator.apply(left.at(natural, element), right.at(natural, element));
        }
    }

    record Reduction(Operator operator, Expression array) implements Expression {
        @Override
        public IntStream inputs() {
            return array.inputs();
        }

        @Override
        public int size() {
            return 1;
        }

        @Override
        public double at(double[] natural, int element) {
            double result = array.at(natural, 0);
            for (int i = 1; i < array.size(); i++) {
                result = operator.apply(result, array.at(natural, i));
            }
            return result;
        }
    }

    /** A literal: parts of one size, one after another. */
    record Join(List<Expression> parts) implements Expression {
        @Override
        public IntStream inputs() {
            return parts.stream().flatMapToInt(Expression::inputs);
        }

        @Override
        public int size() {
            return parts.size() * parts.get(0).size();
        }

        @Override
        public double at(double[] natural, int element) {
            return parts.get(element / parts.get(0).size() % parts.size()).at(natural, element);
        }
    }

    enum Operator {
        ADD,
        SUBTRACT,
        MULTIPLY,
        DIVIDE,
        QUOTIENT,
        REMAINDER,
        POW,
        MIN,
        MAX,
        ABS,
        SQUARE,
        SQRT,
        EXP,
        LOG;

        double apply(double a, double b) {
            return switch (this) {
                case ADD -> a + b;
                case SUBTRACT -> a - b;
                case MULTIPLY -> a * b;
                case DIVIDE -> a / b;
                case QUOTIENT -> (a - a % b) / b;
                case REMAINDER -> a % b;
                case POW -> Math.pow(a, b);
                case MIN -> Math.min(a, b);
                case MAX -> Math.max(a, b);
                case ABS -> Math.abs(a);
                case SQUARE -> a * a;
                case SQRT -> Math.sqrt(a);
                case EXP -> Math.exp(a);
                case LOG -> Math.log(a);
            };
        }

        public boolean keepsIntegers() {
            return this != DIVIDE && this != POW && this != SQRT && this != EXP && this != LOG;
        }
    }
}
