package warpbridge.internal.proposal;

import java.io.Serializable;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;

/** Maps that take some coordinates, each on its own, closer to a standard normal. The others stay as they are. */
public record MarginalSplines(Map<Integer, Spline> splines) implements Serializable {
    public static final MarginalSplines NONE = new MarginalSplines(Map.of());

    public MarginalSplines {
        splines = Collections.unmodifiableMap(new TreeMap<>(splines));
    }

    /** Mapped points, with the log of |dy/dx| at each, whichever way they went. */
    public record Mapped(double[][] points, double[] logJacobian) {}

    public Mapped forward(double[][] x) {
        double[][] out = x.clone();
        LogProducts slopes = new LogProducts(x[0].length);
        splines.forEach((j, spline) -> out[j] = spline.forward(x[j], slopes));
        return new Mapped(out, slopes.logarithms());
    }

    public Mapped backward(double[][] y) {
        double[][] out = y.clone();
        LogProducts slopes = new LogProducts(y[0].length);
        splines.forEach((j, spline) -> out[j] = spline.backward(y[j], slopes));
        return new Mapped(out, slopes.logarithms());
    }

    /** The same points in the warped coordinates, with log q as a density in those. */
    public Points forward(Points points) {
        if (splines.isEmpty()) {
            return points;
        }
        Mapped mapped = forward(points.x());
        double[] logQ = points.logQ().clone();
        LowerTriangular.addScaled(mapped.logJacobian, -1, logQ);
        return points.with(mapped.points, logQ);
    }
}
