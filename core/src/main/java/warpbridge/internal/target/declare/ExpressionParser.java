package warpbridge.internal.target.declare;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.target.constrain.Expression;
import warpbridge.internal.target.constrain.Expression.Constant;
import warpbridge.internal.target.constrain.Expression.Operator;
import warpbridge.model.Data;

/** Reads the part of Stan's expression language that sizes and bounds use. */
final class ExpressionParser {
    private static final int DEEPEST = 100;
    private static final String FIX = "Correct the declaration.";

    private final Tokens tokens;
    private final Data data;
    private final Map<String, Named> parameters = new HashMap<>();
    private int depth;

    /** An expression whose shape is known, so that it can be indexed. */
    private record Named(Expression value, List<Integer> shape) {}

    ExpressionParser(Tokens tokens, Data data) {
        this.tokens = tokens;
        this.data = data;
    }

    /** Lets later bounds name a parameter whose elements start at {@code first}. */
    void define(Variable variable, int first) {
        Named named = new Named(new Expression.Parameter(first, variable.size()), variable.shape());
        if (parameters.put(variable.name(), named) != null) {
            throw tokens.fault("'" + variable.name() + "' is declared twice", "Remove one.");
        }
    }

    int size() {
        return size(expression());
    }

    Expression expression() {
        int outer = depth;
        Expression sum = product();
        while (tokens.peek().equals("+") || tokens.peek().equals("-")) {
            descend();
            sum = apply(tokens.next().equals("+") ? Operator.ADD : Operator.SUBTRACT, sum, product());
        }
        depth = outer;
        return sum;
    }

    private Expression product() {
        int outer = depth;
        Expression product = signed();
        while (List.of("*", ".*", "/", "./", "%/%", "%").contains(tokens.peek())) {
            descend();
            String sign = tokens.next();
            Expression right = signed();
            if (sign.equals("*") && product.size() > 1 && right.size() > 1) {
                throw tokens.fault("a bound cannot hold a matrix product", "Use .* or put the result in the data.");
            }
            boolean whole = product.integer() && right.integer() && product.size() == 1 && right.size() == 1;
            Operator operator =
                    switch (sign) {
                        case "*", ".*" -> Operator.MULTIPLY;
                        case "%" -> Operator.REMAINDER;
                        case "%/%" -> Operator.QUOTIENT;
                        default -> Operator.DIVIDE;
                    };
            product = apply(operator, product, right);
            // Stan divides integers as integers, but JSON cannot say whether a datum such as 5 is one.
            if (whole && operator == Operator.DIVIDE) {
                double value = product.at(null, 0);
                product = new Constant(new double[] {value}, value == Math.rint(value));
            }
        }
        depth = outer;
        return product;
    }

    private Expression signed() {
        descend();
        Expression result;
        if (tokens.take("-")) {
            result = apply(Operator.SUBTRACT, new Constant(new double[1], true), signed());
        } else if (tokens.take("+")) {
            result = signed();
        } else {
            result = atom();
            tokens.take("'");
            result = tokens.take("^") ? apply(Operator.POW, result, signed()) : result;
        }
        depth--;
        return result;
    }

    private Expression atom() {
        if (tokens.atNumber()) {
            String number = tokens.next();
            return new Constant(new double[] {Double.parseDouble(number)}, number.matches("\\d+"));
        } else if (tokens.take("(")) {
            Expression inner = expression();
            tokens.expect(")");
            return inner;
        } else if (tokens.peek().equals("[") || tokens.peek().equals("{")) {
            List<Expression> parts = list(tokens.next().equals("[") ? "]" : "}");
            if (parts.isEmpty()
                    || parts.stream()
                            .anyMatch(p ->
                                    p.size() == 0 || p.size() != parts.get(0).size())) {
                throw tokens.fault("a list must hold items of one size", FIX);
            }
            return Expression.fold(new Expression.Join(parts), false, parts);
        }
        String name = tokens.name();
        return tokens.take("(") ? call(name) : indexed(name).value();
    }

    private Named indexed(String name) {
        Named named = lookUp(name);
        while (tokens.take("[")) {
            for (Expression index : list("]")) {
                int position = size(index);
                if (named.shape().isEmpty()
                        || position < 1
                        || position > named.shape().get(0)) {
                    throw tokens.fault("'" + name + "' has no element " + position, "Indices count from 1.");
                }
                int size = named.value().size() / named.shape().get(0);
                int from = (position - 1) * size;
                Expression slice = named.value() instanceof Constant all
                        ? new Constant(Arrays.copyOfRange(all.values(), from, from + size), all.integer())
                        : new Expression.Parameter(((Expression.Parameter) named.value()).first() + from, size);
                named = new Named(slice, named.shape().subList(1, named.shape().size()));
            }
        }
        return named;
    }

    private Named lookUp(String name) {
        if (parameters.containsKey(name)) {
            return parameters.get(name);
        } else if (!data.names().contains(name)) {
            throw tokens.fault(
                    "'" + name + "' is neither in the data nor an earlier parameter",
                    data.names().isEmpty()
                            ? "Give the data with the Data argument."
                            : "Add it to the data, or correct the name.");
        }
        List<Integer> shape = new ArrayList<>();
        for (int length : data.shape(name)) {
            shape.add(length);
        }
        return new Named(new Constant(data.values(name), data.isInteger(name)), shape);
    }

    private Expression call(String function) {
        if (List.of("size", "rows", "cols").contains(function)) {
            List<Integer> shape = indexed(tokens.name()).shape();
            tokens.expect(")");
            int axis = function.equals("cols") ? 1 : 0;
            return new Constant(new double[] {axis < shape.size() ? shape.get(axis) : 1}, true);
        }
        List<Expression> arguments = list(")");
        Expression first = arguments.isEmpty() ? null : arguments.get(0);
        return switch (function + "/" + arguments.size()) {
            case "pi/0" -> Constant.of(Math.PI);
            case "e/0" -> Constant.of(Math.E);
            case "positive_infinity/0" -> Constant.of(Double.POSITIVE_INFINITY);
            case "negative_infinity/0" -> Constant.of(Double.NEGATIVE_INFINITY);
            case "num_elements/1" -> new Constant(new double[] {first.size()}, true);
            case "abs/1", "fabs/1" -> apply(Operator.ABS, first, first);
            case "square/1", "sqrt/1", "exp/1", "log/1" -> apply(operator(function), first, first);
            case "pow/2", "min/2", "max/2" -> apply(operator(function), first, arguments.get(1));
            case "fmin/2", "fmax/2" -> apply(operator(function.substring(1)), first, arguments.get(1));
            case "min/1", "max/1" -> reduce(operator(function), first);
            case "sum/1" -> reduce(Operator.ADD, first);
            case "mean/1" -> apply(Operator.DIVIDE, reduce(Operator.ADD, first), Constant.of(first.size()));
            case "to_vector/1" -> first;
            case "rep_vector/2", "rep_row_vector/2", "rep_array/2" -> repeat(first, size(arguments.get(1)));
            default ->
                throw tokens.fault(
                        "no function " + function + " of " + arguments.size() + " arguments is known",
                        "Compute the value beforehand and put it in the data.");
        };
    }

    private Expression repeat(Expression item, int times) {
        if (times == 0 || item.size() == 0) {
            return new Constant(new double[0], false);
        } else if ((long) times * item.size() > Space.MOST_ELEMENTS) {
            throw tokens.fault("an array has more than " + Space.MOST_ELEMENTS + " elements", FIX);
        }
        return Expression.fold(new Expression.Join(Collections.nCopies(times, item)), item.integer(), List.of(item));
    }

    private static Operator operator(String name) {
        return Operator.valueOf(name.toUpperCase(Locale.ROOT));
    }

    private List<Expression> list(String end) {
        List<Expression> items = new ArrayList<>();
        if (!tokens.take(end)) {
            do {
                items.add(expression());
            } while (tokens.take(","));
            tokens.expect(end);
        }
        return items;
    }

    private Expression apply(Operator operator, Expression left, Expression right) {
        if (left.size() != right.size() && left.size() != 1 && right.size() != 1) {
            throw tokens.fault("arrays of " + left.size() + " and " + right.size() + " elements are combined", FIX);
        }
        boolean integer = left.integer() && right.integer() && operator.keepsIntegers();
        return Expression.fold(new Expression.Elementwise(operator, left, right), integer, List.of(left, right));
    }

    private Expression reduce(Operator operator, Expression array) {
        if (array.size() == 0) {
            throw tokens.fault("a sum, minimum or maximum is taken of an empty array", FIX);
        }
        return Expression.fold(new Expression.Reduction(operator, array), array.integer(), List.of(array));
    }

    private int size(Expression expression) {
        if (!expression.constant() || expression.size() != 1) {
            throw tokens.fault("a size or an index must be one number, known from the data", FIX);
        }
        double value = expression.at(null, 0);
        if (value < 0 || value != Math.rint(value)) {
            throw tokens.fault(
                    "a size or an index is " + value + ", not a count",
                    "Correct the declaration or the data; %/% divides and rounds down.");
        } else if (value > Space.MOST_ELEMENTS) {
            throw tokens.fault("a size is " + value + ", above the limit of " + Space.MOST_ELEMENTS, FIX);
        }
        return (int) value;
    }

    private void descend() {
        if (++depth > DEEPEST) {
            throw tokens.fault("an expression has more than " + DEEPEST + " levels", "Put its value in the data.");
        }
    }
}
