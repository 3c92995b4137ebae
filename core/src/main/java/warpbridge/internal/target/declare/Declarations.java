package warpbridge.internal.target.declare;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.target.constrain.Affine;
import warpbridge.internal.target.constrain.Angle;
import warpbridge.internal.target.constrain.Bounded;
import warpbridge.internal.target.constrain.CholeskyCorr;
import warpbridge.internal.target.constrain.CholeskyCov;
import warpbridge.internal.target.constrain.Constraint;
import warpbridge.internal.target.constrain.Expression;
import warpbridge.internal.target.constrain.Expression.Constant;
import warpbridge.internal.target.constrain.Ordered;
import warpbridge.internal.target.constrain.PositiveDefinite;
import warpbridge.internal.target.constrain.Simplex;
import warpbridge.internal.target.constrain.SumToZero;
import warpbridge.internal.target.constrain.Unbounded;
import warpbridge.internal.target.constrain.UnitVector;
import warpbridge.model.Data;

/** Reads a Stan {@code parameters} block, in the present array syntax or the old one. */
final class Declarations {
    private static final String FIX = "Correct the declaration or the data.";
    private static final String TYPES = "real, vector, row_vector, matrix, ordered, positive_ordered, simplex,"
            + " row_stochastic_matrix, column_stochastic_matrix, sum_to_zero_vector, sum_to_zero_matrix, unit_vector,"
            + " angle, corr_matrix, cov_matrix, cholesky_factor_corr, cholesky_factor_cov";

    private final Tokens tokens;
    private final ExpressionParser expressions;
    private final List<Variable> variables = new ArrayList<>();
    private final List<Constraint> constraints = new ArrayList<>();
    private int elements;

    private Declarations(String text, Data data, String place) {
        tokens = new Tokens(text, place);
        expressions = new ExpressionParser(tokens, data);
    }

    static Space parse(String text, Data data, String place) {
        Declarations parser = new Declarations(text, data, place);
        Tokens tokens = parser.tokens;
        String end = tokens.take("parameters") ? "}" : "";
        if (!end.isEmpty()) {
            tokens.expect("{");
        }
        while (!tokens.take(end)) {
            parser.statement(end);
        }
        if (!tokens.peek().isEmpty()) {
            throw tokens.unexpected("nothing after the block");
        }
        return new Space(parser.variables, parser.constraints, Space.Source.of(text, data));
    }

    private void statement(String end) {
        tokens.startStatement();
        if (tokens.take(";")) {
            return;
        }
        List<Integer> outer = tokens.take("array") ? sizes() : List.of();
        String type = tokens.name();
        Map<String, Expression> options = options();
        List<Integer> inner = tokens.peek().equals("[") ? sizes() : List.of();
        do {
            String name = tokens.name();
            List<Integer> shape = new ArrayList<>(outer);
            shape.addAll(tokens.peek().equals("[") ? sizes() : List.of());
            declare(name, shape, type, inner, options);
        } while (tokens.take(","));
        if (!tokens.peek().equals(end)) {
            tokens.expect(";");
        }
    }

    private List<Integer> sizes() {
        List<Integer> sizes = new ArrayList<>();
        tokens.expect("[");
        do {
            sizes.add(expressions.size());
        } while (tokens.take(","));
        tokens.expect("]");
        return sizes;
    }

    private Map<String, Expression> options() {
        Map<String, Expression> options = new LinkedHashMap<>();
        if (tokens.take("<")) {
            do {
                String key = tokens.name();
                tokens.expect("=");
                if (options.put(key, expressions.expression()) != null) {
                    throw tokens.fault(key + " is given twice", "Remove one.");
                }
            } while (tokens.take(","));
            tokens.expect(">");
        }
        return options;
    }

    private void declare(
            String name, List<Integer> shape, String type, List<Integer> sizes, Map<String, Expression> options) {
        List<Integer> inner = innerShape(name, type, sizes);
        shape.addAll(inner);
        double count = 1;
        for (int length : shape) {
            count *= Math.max(1, length);
        }
        if (elements + count > Space.MOST_ELEMENTS) {
            throw tokens.fault("the parameters have more than " + Space.MOST_ELEMENTS + " elements", FIX);
        }
        Variable variable = new Variable(name, shape);
        int size = variable.size();
        if (size > 0) {
            Map<String, Expression> unused = new LinkedHashMap<>(options);
            Constraint constraint = constraint(type, variable, inner, unused);
            if (!unused.isEmpty()) {
                throw tokens.fault(
                        "'" + unused.keySet().iterator().next() + "' does not apply here",
                        "A real, vector or matrix takes lower and upper, or offset and multiplier.");
            }
            constraints.addAll(Collections.nCopies(size / constraint.size(), constraint));
        }
        expressions.define(variable, elements);
        variables.add(variable);
        elements += size;
    }

    private List<Integer> innerShape(String name, String type, List<Integer> sizes) {
        if (type.equals("int")) {
            throw tokens.fault(
                    "'" + name + "' is an integer, and discrete parameters cannot be bridged",
                    "Sum it out of the density, and leave it out of the declaration.");
        } else if (!List.of(TYPES.split(", ")).contains(type)) {
            throw tokens.fault("'" + type + "' is no type of parameter", "Use one of " + TYPES + ".");
        }
        boolean square = type.startsWith("cholesky") || type.equals("corr_matrix") || type.equals("cov_matrix");
        if (square && sizes.size() == 1) {
            return List.of(sizes.get(0), sizes.get(0));
        }
        int rank = type.equals("real") || type.equals("angle") ? 0 : type.endsWith("matrix") && !square ? 2 : 1;
        if (type.equals("cholesky_factor_cov") && sizes.size() == 2) {
            if (sizes.get(0) < sizes.get(1)) {
                throw tokens.fault("a Cholesky factor cannot have more columns than rows", FIX);
            }
        } else if (sizes.size() != rank) {
            throw tokens.fault(
                    type + " takes "
                            + List.of("no size", "one size", "two sizes").get(rank) + ", not " + sizes.size(),
                    "Write, for example, vector[K] x, matrix[M, N] x or array[N] real x.");
        }
        return sizes;
    }

    /** Removes the options that it uses. */
    private Constraint constraint(
            String type, Variable variable, List<Integer> inner, Map<String, Expression> options) {
        int rows = inner.isEmpty() ? 1 : inner.get(0);
        int last = inner.isEmpty() ? 1 : inner.get(inner.size() - 1);
        return switch (type) {
            case "ordered", "positive_ordered" -> new Ordered(last, type.startsWith("positive"));
            case "simplex", "row_stochastic_matrix" -> new Simplex(last, 1);
            case "column_stochastic_matrix" -> new Simplex(rows, last);
            case "sum_to_zero_vector" -> new SumToZero(1, last, false);
            case "sum_to_zero_matrix" -> new SumToZero(rows, last, true);
            case "corr_matrix", "cov_matrix" -> new PositiveDefinite(last, type.equals("corr_matrix"));
            case "cholesky_factor_corr" -> new CholeskyCorr(last);
            case "cholesky_factor_cov" -> new CholeskyCov(rows, last);
            case "unit_vector" -> unitVector(last);
            case "angle" -> angle(options);
            default -> elementwise(variable, rows * (inner.size() == 2 ? last : 1), options);
        };
    }

    private Constraint unitVector(int size) {
        if (size == 1) {
            throw tokens.fault(
                    "a unit_vector of one element is a sign, which is discrete", "Sum it out of the density.");
        }
        return UnitVector.of(size);
    }

    private Constraint angle(Map<String, Expression> options) {
        Expression lower = options.containsKey("lower") ? options.remove("lower") : Constant.of(-Math.PI);
        if (!lower.constant() || lower.size() != 1 || !Double.isFinite(lower.at(null, 0))) {
            throw tokens.fault("the start of an angle's turn must be one number", FIX);
        }
        double start = lower.at(null, 0);
        Expression upper = options.remove("upper");
        if (upper != null
                && !(upper.constant()
                        && upper.size() == 1
                        && Math.abs(upper.at(null, 0) - start - 2 * Math.PI) < 1e-4)) {
            throw tokens.fault("an angle's bounds must be 2 pi apart", "Declare a part of the circle as a real.");
        }
        return Angle.from(start);
    }

    private Constraint elementwise(Variable variable, int innerSize, Map<String, Expression> options) {
        int size = variable.size();
        for (Map.Entry<String, Expression> option : options.entrySet()) {
            int given = option.getValue().size();
            if (given != 1 && given != innerSize && given != size) {
                throw tokens.fault(
                        option.getKey() + " has " + given + " elements, but '" + variable.name() + "' has " + size,
                        FIX);
            }
        }
        if (options.containsKey("lower") || options.containsKey("upper")) {
            Expression lower = take(options, "lower", Double.NEGATIVE_INFINITY);
            Expression upper = take(options, "upper", Double.POSITIVE_INFINITY);
            for (int i = 0; i < size && lower.constant() && upper.constant(); i++) {
                if (!(lower.at(null, i) < upper.at(null, i))) {
                    throw tokens.fault(
                            variable.elementName(i) + " has no room between its bounds " + lower.at(null, i) + " and "
                                    + upper.at(null, i),
                            FIX);
                }
            }
            return new Bounded(size, lower, upper);
        }
        return options.isEmpty()
                ? new Unbounded(size)
                : new Affine(size, take(options, "offset", 0), take(options, "multiplier", 1));
    }

    private static Expression take(Map<String, Expression> options, String key, double otherwise) {
        return options.containsKey(key) ? options.remove(key) : Constant.of(otherwise);
    }
}
