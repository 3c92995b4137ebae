package warpbridge.job.stan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import warpbridge.internal.math.Tabulate;
import warpbridge.job.stan.Value.Array;

/** Picks and rearranges the elements of an {@link Array}, whether they are numbers or a parameter's. */
final class Indexing {
    /** An index of one axis: a number or an array of them, or a range if {@code to} is not null. */
    record Index(Value from, Value to) {}

    private Indexing() {}

    static Value pick(Value from, List<Index> indices) {
        if (!(from instanceof Array array) || indices.size() > array.shape().size()) {
            return unknown(from, indices);
        }
        int[] places = {0};
        List<Integer> shape = new ArrayList<>();
        for (int axis = 0; axis < array.shape().size(); axis++) {
            int length = array.shape().get(axis);
            Index index =
                    axis < indices.size() ? indices.get(axis) : new Index(Value.Unknown.ABSENT, Value.Unknown.ABSENT);
            double[] chosen = chosen(index, length);
            if (chosen == null || Arrays.stream(chosen).anyMatch(at -> at < 1 || at > length || at != (int) at)) {
                return unknown(from, indices);
            }
            if (index.to() != null || Double.isNaN(index.from().number())) {
                shape.add(chosen.length);
            }
            int[] deeper = new int[places.length * chosen.length];
            for (int i = 0; i < deeper.length; i++) {
                deeper[i] = places[i / chosen.length] * length + (int) chosen[i % chosen.length] - 1;
            }
            places = deeper;
        }
        return new Array(
                array.parameter(),
                Arrays.stream(places).mapToDouble(at -> array.values()[at]).toArray(),
                shape);
    }

    static Array transposed(Array array) {
        if (array.shape().size() != 2) {
            return array;
        }
        int rows = array.shape().get(0);
        int columns = array.shape().get(1);
        double[] values = Tabulate.doubles(rows * columns, at -> array.values()[at % rows * columns + at / rows]);
        return new Array(array.parameter(), values, List.of(columns, rows));
    }

    static Array flattened(Array array) {
        return new Array(array.parameter(), array.values(), List.of(array.values().length));
    }

    /** Counting from 1, or null if they are not known. */
    private static double[] chosen(Index index, int length) {
        if (index.to() == null && index.from() != Value.Unknown.ABSENT) {
            return index.from() instanceof Array array && array.isKnown() ? array.values() : null;
        }
        double first = index.from() == Value.Unknown.ABSENT ? 1 : index.from().number();
        double last = index.to() == null || index.to() == Value.Unknown.ABSENT
                ? length
                : index.to().number();
        return first >= 1 && last <= length
                ? IntStream.rangeClosed((int) first, (int) last)
                        .asDoubleStream()
                        .toArray()
                : null;
    }

    private static Value unknown(Value from, List<Index> indices) {
        return from.unknown().with(Value.join(indices.stream().map(Index::from).toList()));
    }
}
