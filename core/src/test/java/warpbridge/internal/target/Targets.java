package warpbridge.internal.target;

import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.FreePoints;
import warpbridge.model.Data;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;
import warpbridge.run.InputException;

/** Builds targets and single points for tests. */
public final class Targets {
    static final Data DATA = Data.fromJson("{\"K\": 3, \"low\": [-1, \"-Inf\"], \"high\": [2, 0.5], \"half\": 0.5}");

    private Targets() {}

    public static Target of(String declarations, LogDensity density) {
        return ModelTarget.of(Model.of(declarations, density), DATA);
    }

    public static Target flat(String declarations) {
        return of(declarations, p -> 0);
    }

    public static double[][] point(double... values) {
        return Arrays.stream(values).mapToObj(value -> new double[] {value}).toArray(double[][]::new);
    }

    public static double[] first(double[][] columns) {
        return Arrays.stream(columns).mapToDouble(column -> column[0]).toArray();
    }

    public static FreePoints free(Target target, double... draw) {
        return target.toFree(new Block(0, 0, point(draw), null, null, i -> "draws.csv, line 7"));
    }

    public static double[] natural(Target target, double... free) {
        return first(target.toNatural(point(free)));
    }

    public static void fails(String words, Runnable action) {
        String message = assertThrows(InputException.class, action::run).getMessage();
        assertTrue(message.contains(words), message);
    }
}
