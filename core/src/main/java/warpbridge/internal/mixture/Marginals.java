package warpbridge.internal.mixture;

import java.io.Serializable;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import warpbridge.internal.draws.Points;

/** Maps that take some coordinates, each on its own, closer to a standard normal. The others stay as they are. */
public record Marginals(Map<Integer, Spline> splines) implements Serializable {
    public static final Marginals NONE = new Marginals(Map.of());

    public Marginals {
        splines = Collections.unmodifiableMap(new TreeMap<>(splines));
    }

    /** Mapped points, with the log of |dy/dx| at each, whichever way they went. */
    public record Mapped(double[][] points, double[] logJacobian) {}

    public Mapped forward(double[][] x) {
        double[][] out = x.clone();
        Products slopes = new Products(x[0].length);
        splines.forEach((j, spline) -> out[j] = spline.forward(x[j], slopes));
        return new Mapped(out, slopes.logarithms());
    }

    public Mapped backward(double[][] y) {
        double[][] out = y.clone();
        Products slopes = new Products(y[0].length);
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
        Triangles.addScaled(mapped.logJacobian, -1, logQ);
        return points.with(mapped.points, logQ);
    }
}
