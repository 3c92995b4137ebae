package warpbridge.internal.space;

import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import warpbridge.internal.draws.Block;
import warpbridge.internal.target.Target;
import warpbridge.model.Data;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;
import warpbridge.run.InputException;

/** Builds targets and single points for tests. */
final class Targets {
    static final Data DATA = Data.fromJson("{\"K\": 3, \"low\": [-1, \"-Inf\"], \"high\": [2, 0.5], \"half\": 0.5}");

    private Targets() {}

    static Target of(String declarations, LogDensity density) {
        return ModelTarget.of(Model.of(declarations, density), DATA);
    }

    static Target flat(String declarations) {
        return of(declarations, p -> 0);
    }

    static double[][] point(double... values) {
        return Arrays.stream(values).mapToObj(value -> new double[] {value}).toArray(double[][]::new);
    }

    static double[] first(double[][] columns) {
        return Arrays.stream(columns).mapToDouble(column -> column[0]).toArray();
    }

    static Target.Free free(Target target, double... draw) {
        return target.toFree(new Block(0, 0, point(draw), null, null, i -> "draws.csv, line 7"));
    }

    static double[] natural(Target target, double... free) {
        return first(target.toNatural(point(free)));
    }

    static void fails(String words, Runnable action) {
        String message = assertThrows(InputException.class, action::run).getMessage();
        assertTrue(message.contains(words), message);
    }
}
