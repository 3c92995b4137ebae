package warpbridge.internal.modes;

import java.io.Serializable;
import java.util.Arrays;

/**
 * A local maximum of log q.
 *
 * @param widths along each axis: the conditional standard deviations, if the mode is normal
 * @param finders how many climbs from the search's own starts ended here
 * @param drawFinders how many climbs from given draws ended here
 */
public record Peak(double[] x, double logQ, double[] widths, int finders, int drawFinders) implements Serializable {
    /** Laplace's approximation with a diagonal curvature, without its factor (2 pi)^(d/2). It only ranks the peaks. */
    public double logMass() {
        return logQ + Arrays.stream(widths).map(Math::log).sum();
    }

    /** Whether the draws are in its mode. One climb could be from a stray in another mode's tail. */
    public boolean isVisited() {
        return drawFinders > 1;
    }

    double squaredDistance(double[] point) {
        double sum = 0;
        for (int j = 0; j < x.length; j++) {
            double z = (point[j] - x[j]) / widths[j];
            sum += z * z;
        }
        return sum;
    }

    /** Whether a point is within one width a coordinate, and not so high that it must be on a narrower peak. */
    boolean holds(double[] point, double value) {
        return value < logQ + 1 && squaredDistance(point) < x.length;
    }

    Peak foundAgain(int times, int timesFromDraws) {
        return new Peak(x, logQ, widths, finders + times, drawFinders + timesFromDraws);
    }
}
