package warpbridge.internal.target;

import java.util.Arrays;
import java.util.List;
import warpbridge.internal.draws.Variable;
import warpbridge.model.PointBlock;

/** Shows columns of elements by name. */
record NamedColumns(List<Variable> variables, double[][] columns) implements PointBlock {
    @Override
    public int size() {
        return columns[0].length;
    }

    @Override
    public double[] real(String name) {
        double[][] values = values(name);
        if (values.length != 1) {
            throw new IllegalArgumentException(
                    "'" + name + "' has " + values.length + " elements, so it is read with values()");
        }
        return values[0];
    }

    @Override
    public double[][] values(String name) {
        int at = 0;
        for (Variable variable : variables) {
            if (variable.name().equals(name)) {
                return Arrays.stream(columns, at, at + variable.size())
                        .map(double[]::clone)
                        .toArray(double[][]::new);
            }
            at += variable.size();
        }
        throw new IllegalArgumentException("no parameter '" + name + "' is declared");
    }
}
