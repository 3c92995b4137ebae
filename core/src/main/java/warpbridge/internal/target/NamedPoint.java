package warpbridge.internal.target;

import java.util.Arrays;
import java.util.List;
import warpbridge.internal.draws.Variable;
import warpbridge.model.Point;

/** Shows a row of elements by name. It allocates each view once, and copies into it when the model asks. */
final class NamedPoint implements Point {
    private final Slot[] slots;
    private double[] row;

    private static final class Slot {
        String name;
        int at;
        int[] shape;
        double[] values;
        double[][][] matrices;
    }

    NamedPoint(List<Variable> variables) {
        slots = new Slot[variables.size()];
        int at = 0;
        for (int v = 0; v < slots.length; v++) {
            Variable variable = variables.get(v);
            Slot slot = new Slot();
            slot.name = variable.name().intern();
            slot.at = at;
            slot.shape = variable.shape().stream().mapToInt(Integer::intValue).toArray();
            slot.values = new double[variable.size()];
            slots[v] = slot;
            at += variable.size();
        }
    }

    void moveTo(double[] elements) {
        row = elements;
    }

    @Override
    public double real(String name) {
        return row[find(name, 0).at];
    }

    @Override
    public double[] vector(String name) {
        return values(find(name, 1));
    }

    @Override
    public double[][] matrix(String name) {
        return matrices(find(name, 2))[0];
    }

    @Override
    public double[][][] matrices(String name) {
        return matrices(find(name, 3));
    }

    @Override
    public double[] values(String name) {
        return values(find(name));
    }

    private double[] values(Slot slot) {
        System.arraycopy(row, slot.at, slot.values, 0, slot.values.length);
        return slot.values;
    }

    private double[][][] matrices(Slot slot) {
        int rank = slot.shape.length;
        if (slot.matrices == null) {
            slot.matrices = new double[rank == 2 ? 1 : slot.shape[0]][slot.shape[rank - 2]][slot.shape[rank - 1]];
        }
        int from = slot.at;
        for (double[][] matrix : slot.matrices) {
            for (double[] line : matrix) {
                System.arraycopy(row, from, line, 0, line.length);
                from += line.length;
            }
        }
        return slot.matrices;
    }

    private Slot find(String name, int rank) {
        Slot slot = find(name);
        if (slot.shape.length != rank) {
            String method =
                    List.of("real", "vector", "matrix", "matrices", "values").get(Math.min(slot.shape.length, 4));
            throw new IllegalArgumentException("'" + name + "' has the shape " + Arrays.toString(slot.shape)
                    + ", so it is read with " + method + "()");
        }
        return slot;
    }

    private Slot find(String name) {
        // A literal is interned, so the first loop finds it without looking at its characters.
        for (Slot slot : slots) {
            if (slot.name == name) {
                return slot;
            }
        }
        for (Slot slot : slots) {
            if (slot.name.equals(name)) {
                return slot;
            }
        }
        throw new IllegalArgumentException("no parameter '" + name + "' is declared");
    }
}
