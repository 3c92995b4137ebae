package warpbridge.internal.target;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.target.declare.Space;
import warpbridge.model.ArrayFunctions;
import warpbridge.model.BlockLogDensity;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.Functions;
import warpbridge.model.Gradient;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;
import warpbridge.run.InputException;

/** Calls a {@link Model}. Each concurrent caller borrows a prepared function of its own, so models need no locks. */
public final class JavaDensity implements Density {
    private static final ProcessCache<Queue<Prepared>> POOLS = new ProcessCache<>();
    private static final List<String> LIBRARIES = List.of(
            "java.",
            "jdk.",
            "sun.",
            "org.apache.commons.",
            Densities.class.getName(),
            Functions.class.getName(),
            Data.class.getName(),
            NamedPoint.class.getName(),
            NamedColumns.class.getName(),
            BlockLogDensity.class.getName(),
            ArrayFunctions.class.getName());

    private final Factory factory;
    private final Data data;
    private final List<Variable> variables;
    private final int size;
    private final String key;
    private final String place;
    private final boolean hasGradient;

    private transient volatile Queue<Prepared> pool;

    /** Makes the model where it is needed. */
    public interface Factory extends Serializable {
        Model create() throws ReflectiveOperationException;
    }

    record Given(Model model) implements Factory {
        @Override
        public Model create() {
            return model;
        }
    }

    private record Prepared(LogDensity function, Optional<Gradient> gradient, NamedPoint point) {}

    JavaDensity(Factory factory, Data data, List<Variable> variables, String key, String place) {
        this.factory = factory;
        this.data = data;
        this.variables = variables;
        this.key = key;
        this.place = place;
        size = variables.stream().mapToInt(Variable::size).sum();
        // Faults in the data show now, before any draw is read.
        Prepared first = borrow();
        hasGradient = first.gradient().isPresent();

        pool().add(first);
    }

    static String declarations(Factory factory, String place) {
        try {
            return Objects.requireNonNull(factory.create().parameters(), "parameters() returned null");
        } catch (Exception | LinkageError | AssertionError | StackOverflowError e) {
            throw cannotStart(e, place);
        }
    }

    @Override
    public boolean hasGradient() {
        return hasGradient;
    }

    @Override
    public Density withData(Data changes) {
        return new JavaDensity(factory, data.with(changes), variables, key + changes.toJson(), place);
    }

    @Override
    public Optional<Density> prior() {
        try {
            return factory.create()
                    .logPrior(data)
                    .map(found -> new JavaDensity(new PriorOf(factory), data, variables, key + " prior", place));
        } catch (Exception | LinkageError | AssertionError | StackOverflowError e) {
            throw cannotStart(e, place);
        }
    }

    /** Makes the model whose density is another's prior. */
    private record PriorOf(Factory whole) implements Factory, Model {
        @Override
        public Model create() {
            return this;
        }

        @Override
        public String parameters() {
            return declarations(whole, "the model");
        }

        @Override
        public LogDensity logDensity(Data data) {
            try {
                return whole.create().logPrior(data).orElseThrow();
            } catch (ReflectiveOperationException e) {
                throw cannotStart(e, "the model");
            }
        }
    }

    @Override
    public Evaluations evaluate(double[][] points, boolean withGradient) {
        Prepared prepared = borrow();
        Evaluations found = prepared.function() instanceof BlockLogDensity block && !withGradient
                ? atBlock(block, prepared, points)
                : atEach(prepared, points, withGradient);
        pool().add(prepared);
        return found;
    }

    /** A block that fails is tried point by point, which finds the points at fault. */
    private Evaluations atBlock(BlockLogDensity block, Prepared prepared, double[][] points) {
        int count = points[0].length;
        double[] values;
        try {
            values = block.atEach(new NamedColumns(variables, points));
        } catch (Exception | LinkageError | AssertionError | StackOverflowError e) {
            Evaluations found = atEach(prepared, points, false);
            if (found.faults().isEmpty()) {
                throw new InputException(
                        line(e, place), describe(e) + " in a block of " + count + " points", "Correct the model.");
            }
            return found;
        }
        if (values == null || values.length != count) {
            String given = values == null ? "null" : values.length + " values";
            throw new InputException(
                    place, "the model returned " + given + " for " + count + " points", "Return one for each.");
        }
        // The model may use its array again.
        return new Evaluations(values.clone(), new double[0][], Map.of());
    }

    private Evaluations atEach(Prepared prepared, double[][] points, boolean withGradient) {
        Evaluations found = Evaluations.zeros(points[0].length, withGradient ? size : 0);
        double[] row = new double[size];
        prepared.point().moveTo(row);
        for (int i = 0; i < points[0].length; i++) {
            for (int j = 0; j < size; j++) {
                row[j] = points[j][i];
            }
            // It stays so only if the density throws. A gradient that throws leaves the value.
            found.logDensity()[i] = Double.NaN;
            try {
                found.logDensity()[i] = prepared.function().at(prepared.point());
                if (withGradient && found.outcome(i) == Evaluations.Outcome.VALUE) {
                    Space.scatter(gradient(prepared), found.gradient(), i);
                }
            } catch (Exception | LinkageError | AssertionError | StackOverflowError e) {
                if (e instanceof InputException wrongForm && withGradient) {
                    throw wrongForm;
                }
                found.faults().put(i, new Fault(line(e, place), describe(e)));
            }
        }
        return found;
    }

    private double[] gradient(Prepared prepared) {
        Map<String, double[]> named =
                Objects.requireNonNull(prepared.gradient().orElseThrow().at(prepared.point()), "the gradient is null");
        double[] out = new double[size];
        int at = 0;
        for (Variable variable : variables) {
            double[] slopes = named.getOrDefault(variable.name(), new double[0]);
            if (slopes.length != variable.size()) {
                throw new InputException(
                        place,
                        "the gradient has " + slopes.length + " values for '" + variable.name() + "', which has "
                                + variable.size(),
                        "Give one for each element of each parameter.");
            }
            System.arraycopy(slopes, 0, out, at, slopes.length);
            at += slopes.length;
        }
        return out;
    }

    private Queue<Prepared> pool() {
        if (pool == null) {
            pool = POOLS.get(key, ConcurrentLinkedQueue::new);
        }
        return pool;
    }

    private Prepared borrow() {
        Prepared idle = pool().poll();
        if (idle != null) {
            return idle;
        }
        try {
            Model model = factory.create();
            LogDensity function = model.logDensity(data);
            return new Prepared(
                    Objects.requireNonNull(function, "logDensity() returned null"),
                    model.gradient(data),
                    new NamedPoint(variables));
        } catch (Exception | LinkageError | AssertionError | StackOverflowError e) {
            throw cannotStart(e, place);
        }
    }

    private static InputException cannotStart(Throwable thrown, String place) {
        Throwable cause = thrown;
        while ((cause instanceof ReflectiveOperationException || cause instanceof ExceptionInInitializerError)
                && cause.getCause() != null) {
            cause = cause.getCause();
        }
        return cause instanceof InputException input
                ? input
                : new InputException(line(cause, place), describe(cause), "Correct the model.");
    }

    private static String describe(Throwable thrown) {
        return "the model threw " + thrown.getClass().getSimpleName()
                + (thrown.getMessage() == null ? "" : " (" + thrown.getMessage() + ")");
    }

    /** The innermost line that is the user's own. */
    private static String line(Throwable thrown, String place) {
        for (StackTraceElement frame : thrown.getStackTrace()) {
            String type = frame.getClassName();
            if (type.equals(JavaDensity.class.getName())) {
                break;
            } else if (frame.getFileName() != null && LIBRARIES.stream().noneMatch(type::startsWith)) {
                String file = place.endsWith(frame.getFileName()) ? place : frame.getFileName();
                return file + ", line " + frame.getLineNumber();
            }
        }
        return place;
    }
}
