package warpbridge.internal.draws;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import warpbridge.internal.math.LowerTriangular;

/** A constant plus multiples of some named columns, such as minus half of a chi-square. */
public record ColumnSum(List<String> names, List<Double> factors, double constant) implements Serializable {
    public static ColumnSum of(String name, double factor) {
        return new ColumnSum(List.of(name), List.of(factor), 0);
    }

    public ColumnSum plus(String name, double factor) {
        return new ColumnSum(
                Stream.concat(names.stream(), Stream.of(name)).toList(),
                Stream.concat(factors.stream(), Stream.of(factor)).toList(),
                constant);
    }

    public ColumnSum plus(double more) {
        return new ColumnSum(names, factors, constant + more);
    }

    /** @param columnNames of the block's columns */
    public double[] at(Block block, List<String> columnNames) {
        double[] sum = Points.filled(block.size(), constant);
        for (int k = 0; k < names.size(); k++) {
            LowerTriangular.addScaled(block.columns()[columnNames.lastIndexOf(names.get(k))], factors.get(k), sum);
        }
        return sum;
    }
}
