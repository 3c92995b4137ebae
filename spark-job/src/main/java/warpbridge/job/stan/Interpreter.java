package warpbridge.job.stan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Variable;
import warpbridge.job.stan.Syntax.Call;
import warpbridge.job.stan.Syntax.Expression;
import warpbridge.job.stan.Syntax.Name;
import warpbridge.job.stan.Syntax.Statement;
import warpbridge.job.stan.Value.Array;
import warpbridge.job.stan.Value.Sum;
import warpbridge.job.stan.Value.Unknown;
import warpbridge.model.Data;

/**
 * Runs a program on its data with the parameters left open (abstract interpretation), to list the terms of its target.
 * Where it cannot tell whether or how often a statement runs, it keeps only what the statement's values depend on.
 */
final class Interpreter {
    /** Statements after which no loop is followed turn by turn. It bounds the time, at about a second. */
    private static final int MOST_STEPS = 300_000;

    private static final int DEEPEST_CALL = 12;
    /** Each pass over a loop carries a dependency through one more assignment. */
    private static final int MOST_PASSES = 10;

    private final Syntax syntax;
    private final Map<String, Variable> shapes = new HashMap<>();
    private final List<Parameter> parameters = new ArrayList<>();
    private final List<Value.Prior> priors = new ArrayList<>();
    private final List<Value.Constant> constants = new ArrayList<>();
    private Unknown rest = Value.Unknown.FIXED;
    /** The size of the largest parameter, or 100. A longer loop runs over observations, and is not followed. */
    private final int longestLoop;

    private Frame frame = new Frame(0, false);
    private int steps;
    private int position;

    /** A declared parameter that has elements. */
    record Parameter(Variable variable, String type, Value lower, Value upper, int position) {}

    record Terms(List<Parameter> parameters, Sum target) {}

    /** The variables of the program, or of one call of a function. Stan lets no name hide another. */
    private static final class Frame {
        final Map<String, Value> variables = new HashMap<>();
        final int depth;
        /** Whether the statement at hand may run never, or more than once. */
        boolean uncertain;

        boolean returned;
        /** What the returns so far may have given, or null. */
        Value result;

        Frame(int depth, boolean uncertain) {
            this.depth = depth;
            this.uncertain = uncertain;
        }

        int dependencies() {
            return variables.values().stream()
                    .map(Value::unknown)
                    .mapToInt(value ->
                            value.parameters().size() + value.possiblePriors().size())
                    .sum();
        }
    }

    private Interpreter(Syntax syntax, List<Variable> variables) {
        this.syntax = syntax;
        variables.forEach(variable -> shapes.put(variable.name(), variable));
        longestLoop = variables.stream().mapToInt(Variable::size).reduce(100, Math::max);
    }

    /** @param variables the parameters that have elements, as the compiled model gives them */
    static Terms run(Syntax syntax, Data data, List<Variable> variables) {
        Interpreter interpreter = new Interpreter(syntax, variables);
        for (Syntax.Declaration datum : declarations(syntax.block("data"))) {
            String name = datum.name();
            if (data.hasNumbers(name)) {
                List<Integer> shape = Arrays.stream(data.shape(name)).boxed().toList();
                interpreter.frame.variables.put(name, new Array(null, data.values(name), shape));
            }
        }
        interpreter.execute(syntax.block("transformed data"));
        interpreter.steps = 0;
        declarations(syntax.block("parameters")).forEach(interpreter::declareParameter);
        interpreter.execute(syntax.block("transformed parameters"));
        interpreter.execute(syntax.block("model"));
        return new Terms(interpreter.parameters, new Sum(interpreter.priors, interpreter.constants, interpreter.rest));
    }

    private static List<Syntax.Declaration> declarations(Statement statement) {
        return statement instanceof Syntax.Block block
                ? block.statements().stream()
                        .flatMap(inner -> declarations(inner).stream())
                        .toList()
                : List.of((Syntax.Declaration) statement);
    }

    private void declareParameter(Syntax.Declaration declared) {
        Variable variable = shapes.get(declared.name());
        if (variable != null) {
            parameters.add(new Parameter(
                    variable,
                    declared.type(),
                    evaluate(declared.lower()),
                    evaluate(declared.upper()),
                    declared.position()));
            double[] places =
                    IntStream.range(0, variable.size()).asDoubleStream().toArray();
            frame.variables.put(declared.name(), new Array(declared.name(), places, variable.shape()));
        } else {
            frame.variables.put(declared.name(), new Array(declared.name(), new double[0], List.of(0)));
        }
    }

    private void execute(Statement statement) {
        steps++;
        if (frame.returned) {
            return;
        }
        if (statement instanceof Syntax.Block block) {
            block.statements().forEach(this::execute);
        } else if (statement instanceof Syntax.Declaration declared) {
            position = declared.position();
            Value value = evaluate(declared.value());
            frame.variables.put(declared.name(), value == Value.Unknown.ABSENT ? Value.Unknown.FIXED : value);
        } else if (statement instanceof Syntax.Assignment assignment) {
            position = assignment.position();
            if (assignment.left().equals(ProgramParser.TARGET)) {
                addToTarget(evaluate(((Call) assignment.value()).operands().get(1)));
            } else {
                assign(assignment.left(), evaluate(assignment.value()), !frame.uncertain);
            }
        } else if (statement instanceof Syntax.Branch branch) {
            double condition = evaluate(branch.condition()).number();
            if (Double.isNaN(condition)) {
                perhaps(branch.then());
                perhaps(branch.otherwise());
            } else {
                execute(condition != 0 ? branch.then() : branch.otherwise());
            }
        } else if (statement instanceof Syntax.Loop loop) {
            loop(loop);
        } else if (statement instanceof Syntax.Return leaving) {
            Value value = evaluate(leaving.value());
            frame.result = frame.result == null ? value : Value.join(List.of(frame.result, value));
            frame.returned = true;
        }
    }

    private void addToTarget(Value value) {
        Sum terms = Sum.of(value, position);
        if (frame.uncertain) {
            rest = rest.with(terms.unknown());
        } else {
            priors.addAll(terms.priors());
            constants.addAll(terms.constants());
            rest = rest.with(terms.rest());
        }
    }

    /** @param replaces false if the variable may keep all or part of what it held */
    private void assign(Expression left, Value value, boolean replaces) {
        if (left instanceof Name name) {
            Value old = evaluate(name);
            frame.variables.put(name.name(), replaces ? value : Value.join(List.of(old, value)));
        } else if (left instanceof Call part) {
            List<Expression> wholes = part.function().equals("tuple")
                    ? part.operands()
                    : part.operands().subList(0, 1);
            wholes.forEach(whole -> assign(whole, value, false));
        }
    }

    private void perhaps(Statement statement) {
        boolean before = frame.uncertain;
        frame.uncertain = true;
        execute(statement);
        // After a return that may have been taken, the rest of the function is uncertain too.
        frame.returned = false;
        frame.uncertain = before || frame.result != null;
    }

    private void loop(Syntax.Loop loop) {
        Value item = Value.Unknown.FIXED;
        if (loop.over() instanceof Call range && range.function().equals(":")) {
            double next = evaluate(range.operands().get(0)).number();
            double last = evaluate(range.operands().get(1)).number();
            boolean followed = last - next < longestLoop && !loop.leftEarly() && !frame.uncertain;
            for (; followed && next <= last && steps < MOST_STEPS; next++) {
                frame.variables.put(loop.variable(), Value.of(next));
                execute(loop.body());
            }
            if (next > last || frame.returned) {
                return;
            }
        } else {
            item = evaluate(loop.over()).unknown();
        }
        frame.variables.put(loop.variable(), item);
        int before = -1;
        for (int pass = 0; pass < MOST_PASSES && (pass < 2 || frame.dependencies() != before); pass++) {
            before = frame.dependencies();
            perhaps(loop.body());
        }
    }

    private Value evaluate(Expression expression) {
        if (expression instanceof Syntax.Literal literal) {
            return Value.of(literal.value());
        } else if (expression instanceof Name name) {
            return name.equals(Syntax.ABSENT)
                    ? Value.Unknown.ABSENT
                    : frame.variables.getOrDefault(name.name(), Value.Unknown.FIXED);
        }
        Call call = (Call) expression;
        List<Expression> operands = call.operands();
        if (call.function().equals("[")) {
            return Indexing.pick(
                    evaluate(operands.get(0)),
                    operands.stream().skip(1).map(this::index).toList());
        }
        List<Value> values = operands.stream().map(this::evaluate).toList();
        if (call.function().equals("?") && !Double.isNaN(values.get(0).number())) {
            return values.get(values.get(0).number() != 0 ? 1 : 2);
        } else if (call.function().startsWith("reduce_sum") && operands.get(0) instanceof Name partial) {
            List<Value> slice =
                    new ArrayList<>(List.of(values.get(1).unknown(), Value.Unknown.FIXED, Value.Unknown.FIXED));
            slice.addAll(values.subList(3, values.size()));
            return call(ExpressionParser.canonical(partial.name()), slice).unknown();
        }
        return syntax.functions().containsKey(call.function())
                ? call(call.function(), values)
                : BuiltIns.apply(call.function(), values, position);
    }

    private Indexing.Index index(Expression index) {
        return index instanceof Call range && range.function().equals(":")
                ? new Indexing.Index(
                        evaluate(range.operands().get(0)),
                        evaluate(range.operands().get(1)))
                : new Indexing.Index(evaluate(index), null);
    }

    /** One of the program's own functions. */
    private Value call(String name, List<Value> arguments) {
        List<Syntax.Function> candidates = syntax.functions().getOrDefault(name, List.of()).stream()
                .filter(function -> function.arguments().size() == arguments.size())
                .toList();
        if (candidates.size() != 1 || frame.depth == DEEPEST_CALL || steps > 2 * MOST_STEPS) {
            Unknown anything = Value.join(arguments).holdingConstant(true);
            if (name.endsWith("_lp") || name.endsWith("_jacobian")) {
                addToTarget(anything);
            }
            return anything;
        }
        Frame caller = frame;
        int callerPosition = position;
        frame = new Frame(caller.depth + 1, caller.uncertain);
        for (int i = 0; i < arguments.size(); i++) {
            frame.variables.put(candidates.get(0).arguments().get(i), arguments.get(i));
        }
        execute(candidates.get(0).body());
        Value result =
                frame.result == null || frame.result == Value.Unknown.ABSENT ? Value.Unknown.FIXED : frame.result;
        frame = caller;
        position = callerPosition;
        return result;
    }
}
