package warpbridge.internal.prior;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.target.Target;

/** Evaluates a density, on this thread, at points that differ from one anchor in a few coordinates. */
record LocalProbe(Target target, double[] anchor) {
    /** Numbers in one call of the density, which is 16 MB. */
    private static final int BLOCK_VALUES = 1 << 21;

    /** Log q, or NaN at a fault. Each move changes a copy of the anchor. */
    double[] at(List<Consumer<double[]>> moves) {
        int each = Math.max(1, BLOCK_VALUES / anchor.length);
        return IntStream.iterate(0, from -> from < moves.size(), from -> from + each)
                .mapToObj(from -> Tabulate.rows(Math.min(each, moves.size() - from), i -> {
                    double[] point = anchor.clone();
                    moves.get(from + i).accept(point);
                    return point;
                }))
                .flatMapToDouble(rows -> Arrays.stream(
                        target.evaluate(Points.transposed(rows), false).logDensity()))
                .toArray();
    }

    double atAnchor() {
        return at(List.of(point -> {}))[0];
    }

    static Consumer<double[]> setting(int coordinate, double value) {
        return point -> point[coordinate] = value;
    }
}
