package warpbridge.internal.evidence;

import java.io.Serializable;
import java.util.Arrays;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;

/**
 * Where a fitted density is cut off: half-spaces in the parameters, their squares and the density's own logarithm.
 *
 * @param centre from which the squares are taken
 * @param normals as {@code [wall][feature]}
 * @param limits of each normal's product with the features
 */
record Walls(double[] centre, double[][] normals, double[] limits) implements Serializable {
    static final Walls NONE = new Walls(new double[0], new double[0][], new double[0]);

    /** The d coordinates, their d squares, and last log q. */
    static Points features(Points points, double[] centre) {
        int d = centre.length;
        double[][] x = Arrays.copyOf(points.x(), 2 * d + 1);
        for (int j = 0; j < d; j++) {
            double middle = centre[j];
            x[d + j] = Tabulate.doubles(x[j], value -> (value - middle) * (value - middle));
        }
        x[2 * d] = points.logQ();
        return points.with(x, points.logQ());
    }

    /** Sets the log density to minus infinity at the points that lie beyond a wall. */
    void cut(Points points, double[] logDensity) {
        double[][] features = features(points, centre).x();
        for (int wall = 0; wall < limits.length; wall++) {
            double[] along = along(normals[wall], features);
            for (int i = 0; i < along.length; i++) {
                logDensity[i] = along[i] <= limits[wall] ? logDensity[i] : Double.NEGATIVE_INFINITY;
            }
        }
    }

    /** Each point's product with a normal, which may be shorter than the points. */
    static double[] along(double[] normal, double[][] x) {
        double[] sum = new double[x[0].length];
        for (int j = 0; j < normal.length; j++) {
            if (normal[j] != 0) {
                LowerTriangular.addScaled(x[j], normal[j], sum);
            }
        }
        return sum;
    }
}
