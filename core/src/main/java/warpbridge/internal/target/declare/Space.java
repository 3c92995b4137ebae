package warpbridge.internal.target.declare;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.FreePoints;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.target.constrain.Constraint;
import warpbridge.internal.target.constrain.MappedPoint;
import warpbridge.internal.target.constrain.OutsideSupportException;
import warpbridge.internal.target.constrain.Rounding;
import warpbridge.model.Data;
import warpbridge.run.InputException;

/** The declared parameters, and the map between their values and free coordinates. Points are [coordinate][point]. */
public final class Space implements Serializable {
    /** How far from its due a sum or a length may be, through rounding in a file. */
    public static final double SUM_TOLERANCE = Rounding.SUM;

    static final int MOST_ELEMENTS = 1_000_000;

    private static final int VALUES_SHOWN = 40;

    private final List<Variable> variables;
    private final Constraint[] constraints;
    private final Source source;
    /** Where each constraint starts among the free coordinates and the elements, and last their numbers. */
    private final int[] froms;

    private final int[] ats;

    /** The declarations, the entries of the data that they name, {@link Data#missing}, and the entries with an infinite value. */
    record Source(String declarations, Data data, List<String> missingData, List<String> infiniteData)
            implements Serializable {
        static Source of(String declarations, Data data) {
            Map<String, Object> named = new HashMap<>();
            Pattern.compile("\\w[\\w.]*")
                    .matcher(declarations)
                    .results()
                    .map(found -> found.group())
                    .distinct()
                    .filter(data::hasNumbers)
                    .forEach(name -> named.put(name, data.tree(name)));
            List<String> infinite = data.names().stream()
                    .filter(name -> data.hasNumbers(name)
                            && Arrays.stream(data.values(name)).anyMatch(Double::isInfinite))
                    .toList();
            return new Source(declarations, Data.of(named, "the data"), data.missing(), infinite);
        }
    }

    Space(List<Variable> variables, List<Constraint> constraints, Source source) {
        this.source = source;
        this.variables = List.copyOf(variables);
        this.constraints = constraints.toArray(new Constraint[0]);
        froms = new int[constraints.size() + 1];
        ats = new int[constraints.size() + 1];
        for (int k = 0; k < constraints.size(); k++) {
            froms[k + 1] = froms[k] + constraints.get(k).elements().length;
            ats[k + 1] = ats[k] + constraints.get(k).size();
        }
    }

    /** @param place what messages call the model */
    public static Space of(String declarations, Data data, String place) {
        Space space = Declarations.parse(declarations, data, place);
        if (space.dimension() == 0) {
            throw new InputException(
                    place, "no free parameter is declared", "Declare them as in Stan: real mu; real<lower=0> tau;");
        }
        return space;
    }

    /** All that were declared, including those with no elements. */
    public List<Variable> variables() {
        return variables;
    }

    public List<Constraint> constraints() {
        return List.of(constraints);
    }

    /** See {@link Data#missing}. They are the first suspects when the density is NaN. */
    public List<String> missingData() {
        return source.missingData;
    }

    public List<String> infiniteData() {
        return source.infiniteData;
    }

    /** The same declarations, with these entries of the data replaced. */
    public Space withData(Data changes, String place) {
        return of(source.declarations, source.data.with(changes), place);
    }

    /** The number of elements. */
    public int size() {
        return ats[constraints.length];
    }

    public int dimension() {
        return froms[constraints.length];
    }

    public List<String> coordinates() {
        List<String> columns = Variable.columnNames(variables);
        List<String> names = new ArrayList<>();
        for (int k = 0; k < constraints.length; k++) {
            for (int element : constraints[k].elements()) {
                names.add(columns.get(ats[k] + element));
            }
        }
        return List.copyOf(names);
    }

    public boolean usual() {
        return Arrays.stream(constraints).allMatch(Constraint::usual);
    }

    public boolean hasCuts() {
        return Arrays.stream(constraints).anyMatch(Constraint::hasCut);
    }

    /** The same space, with its angles and unit vectors cut away from these draws. */
    public Space centredOn(double[][] columns) {
        List<Constraint> centred = new ArrayList<>();
        for (int k = 0; k < constraints.length; k++) {
            centred.add(constraints[k].centredOn(columns, ats[k]));
        }
        return new Space(variables, centred, source);
    }

    public FreePoints toFree(double[][] columns, Block.Origin origin) {
        int count = columns[0].length;
        double[][] free = new double[dimension()][count];
        MappedPoint point = cursor();
        for (int i = 0; i < count; i++) {
            try {
                for (int column = 0; column < columns.length; column++) {
                    point.natural[column] = columns[column][i];
                    if (!Double.isFinite(columns[column][i])) {
                        throw new OutsideSupportException(
                                column, false, "is " + columns[column][i] + ", not a finite number");
                    }
                }
                for (int k = 0; k < constraints.length; k++) {
                    constraints[k].toFree(point, froms[k], ats[k]);
                }
            } catch (OutsideSupportException e) {
                throw new InputException(
                        origin.of(i),
                        name(e) + " " + e.getMessage(),
                        "Check that these draws are from this model, on the natural scale, and that the declaration"
                                + " is right.");
            }
            scatter(point.free, free, i);
        }
        return new FreePoints(free, point.moved);
    }

    public double[][] toNatural(double[][] free) {
        double[][] columns = new double[size()][free[0].length];
        MappedPoint point = cursor();
        for (int i = 0; i < free[0].length; i++) {
            move(point, free, i);
            scatter(point.natural, columns, i);
        }
        return columns;
    }

    public double[] logJacobian(double[][] free) {
        double[] logJacobian = new double[free[0].length];
        MappedPoint point = cursor();
        for (int i = 0; i < logJacobian.length; i++) {
            move(point, free, i);
            logJacobian[i] = Double.isNaN(point.logJacobian) ? Double.NEGATIVE_INFINITY : point.logJacobian;
        }
        return logJacobian;
    }

    /** A point, for a message: "mu = 1.5, eta = [0.1, 2.0]". */
    public static String describe(List<Variable> variables, double[] values) {
        List<String> parts = new ArrayList<>();
        int at = 0;
        for (Variable variable : variables) {
            if (at >= VALUES_SHOWN) {
                parts.add("...");
                break;
            }
            int shown = Math.min(variable.size(), VALUES_SHOWN / 2);
            String list = Arrays.stream(values, at, at + shown)
                    .mapToObj(Double::toString)
                    .collect(Collectors.joining(", ", "", shown < variable.size() ? ", ..." : ""));
            parts.add(variable.name() + " = " + (variable.shape().isEmpty() ? list : "[" + list + "]"));
            at += variable.size();
        }
        return String.join(", ", parts);
    }

    public MappedPoint cursor() {
        return new MappedPoint(size(), dimension());
    }

    /** Puts the cursor on one of the points. */
    public void move(MappedPoint point, double[][] free, int index) {
        for (int coordinate = 0; coordinate < free.length; coordinate++) {
            point.free[coordinate] = free[coordinate][index];
        }
        point.logJacobian = 0;
        point.lost = false;
        point.remote = false;
        for (int k = 0; k < constraints.length; k++) {
            constraints[k].toNatural(point, froms[k], ats[k]);
        }
        boolean finite = Double.isFinite(point.logJacobian);
        for (double value : point.natural) {
            finite &= Double.isFinite(value);
        }
        point.lost |= !finite;
    }

    /**
     * The chain rule, last constraint first: the gradient of log q plus the log Jacobian in the free coordinates, at the
     * cursor. {@code slopes} are the derivatives of log q by the elements, and are overwritten.
     */
    public double[] freeGradient(MappedPoint point, double[] slopes) {
        double[] gradient = new double[dimension()];
        for (int k = constraints.length - 1; k >= 0; k--) {
            Constraint constraint = constraints[k];
            constraint.freeGradient(point, froms[k], ats[k], slopes, gradient);
            for (int element : constraint.inputs().distinct().toArray()) {
                double size = Math.abs(point.natural[element]);
                slopes[element] += constraint.derivative(
                        point, froms[k], ats[k], slopes, point.natural, element, size > 0 ? size : 1);
            }
        }
        return gradient;
    }

    private String name(OutsideSupportException fault) {
        int element = fault.column;
        for (Variable variable : variables) {
            if (element < variable.size()) {
                if (!fault.whole) {
                    return variable.elementName(element);
                }
                return variable.name() + (element == 0 ? "" : ", from " + variable.elementName(element) + " on,");
            }
            element -= variable.size();
        }
        throw new IllegalStateException("no column " + fault.column);
    }

    /** Puts one point into columns. */
    public static void scatter(double[] point, double[][] columns, int index) {
        for (int column = 0; column < point.length; column++) {
            columns[column][index] = point[column];
        }
    }
}
