package warpbridge.internal.target;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.ObjIntConsumer;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Variable;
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
    private final boolean takesBlocks;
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
        takesBlocks = first.function() instanceof BlockLogDensity;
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
    public double[] at(double[][] columns) {
        return takesBlocks ? atBlock(columns, false) : atEach(columns, false);
    }

    @Override
    public double[] at(double[] rows, int count, boolean lenient) {
        if (!takesBlocks || count == 0) {
            return atEach(count, (point, i) -> point.moveTo(rows, i * size), lenient);
        }
        double[][] columns = new double[size][count];
        for (int i = 0; i < count; i++) {
            for (int j = 0; j < size; j++) {
                columns[j][i] = rows[i * size + j];
            }
        }
        return atBlock(columns, lenient);
    }

    /** A block that fails is tried point by point, which finds the point at fault. */
    private double[] atBlock(double[][] columns, boolean lenient) {
        int count = columns[0].length;
        Prepared prepared = borrow();
        double[] values;
        try {
            values = ((BlockLogDensity) prepared.function()).atEach(new NamedColumns(variables, columns));
        } catch (Exception | LinkageError | AssertionError | StackOverflowError e) {
            values = atEach(columns, lenient);
            if (Arrays.stream(values).noneMatch(Double::isNaN)) {
                throw new Fault(line(e, place), describe(e) + " in a block of " + count + " points", 0);
            }
            return values;
        }
        if (values == null || values.length != count) {
            String given = values == null ? "null" : values.length + " values";
            throw new InputException(
                    place, "the model returned " + given + " for " + count + " points", "Return one for each.");
        }
        // The model may use its array again.
        values = values.clone();
        pool().add(prepared);
        return values;
    }

    private double[] atEach(double[][] columns, boolean lenient) {
        double[] row = new double[size];
        return atEach(
                columns[0].length,
                (point, i) -> {
                    for (int j = 0; j < row.length; j++) {
                        row[j] = columns[j][i];
                    }
                    point.moveTo(row, 0);
                },
                lenient);
    }

    private double[] atEach(int count, ObjIntConsumer<NamedPoint> move, boolean lenient) {
        double[] values = new double[count];
        Prepared prepared = borrow();
        for (int i = 0; i < count; i++) {
            move.accept(prepared.point(), i);
            try {
                values[i] = prepared.function().at(prepared.point());
            } catch (Exception | LinkageError | AssertionError | StackOverflowError e) {
                if (!lenient) {
                    throw new Fault(line(e, place), describe(e), i);
                }
                values[i] = Double.NaN;
            }
        }
        prepared.point().moveTo(null, 0);
        pool().add(prepared);
        return values;
    }

    @Override
    public boolean hasGradient() {
        return hasGradient;
    }

    @Override
    public double[] withGradient(double[] rows, int count) {
        double[] values = at(rows, count, true);
        double[] out = Points.filled(count * (size + 1), Double.NaN);
        Prepared prepared = borrow();
        for (int i = 0; i < count; i++) {
            if (Double.isFinite(values[i])) {
                prepared.point().moveTo(rows, i * size);
                out[i * (size + 1)] = values[i];
                copyGradient(prepared, out, i * (size + 1) + 1);
            }
        }
        prepared.point().moveTo(null, 0);
        pool().add(prepared);
        return out;
    }

    private void copyGradient(Prepared prepared, double[] out, int start) {
        Map<String, double[]> named;
        try {
            named = Objects.requireNonNull(
                    prepared.gradient().orElseThrow().at(prepared.point()), "the gradient is null");
        } catch (Exception | LinkageError | AssertionError | StackOverflowError e) {
            throw cannotStart(e, place);
        }
        int at = start;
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
