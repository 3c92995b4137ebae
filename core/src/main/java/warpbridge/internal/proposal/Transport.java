package warpbridge.internal.proposal;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;

/** A one-to-one map y = T(x) that takes the draws closer to a shape that a mixture fits. It keeps the constant c. */
public interface Transport extends Serializable {

    /** Mapped points, with log |dy/dx| at each, whichever way they went. */
    record Mapped(double[][] points, double[] logJacobian) {}

    Mapped forward(double[][] x);

    Mapped inverse(double[][] y);

    /** How many coordinates it moves. */
    int size();

    /** Its entries in {@code mixture.json}. {@link MixtureFile} lists the readers. */
    Map<String, Object> stored(List<String> coordinates);

    /** The same points in the new coordinates, with log q as a density in those: log q(x) - log |dy/dx|. */
    default Points forward(Points points) {
        if (size() == 0) {
            return points;
        }
        Mapped mapped = forward(points.x());
        double[] logQ = points.logQ().clone();
        LowerTriangular.addScaled(mapped.logJacobian, -1, logQ);
        return points.with(mapped.points, logQ);
    }
}
