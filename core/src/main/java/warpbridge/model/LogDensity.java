package warpbridge.model;

import java.io.Serializable;

/** Log q at a point. Minus infinity means a density of zero; NaN and plus infinity are faults. */
@FunctionalInterface
public interface LogDensity extends Serializable {
    /** Log q at this point. Minus infinity is a density of zero. */
    double at(Point p);
}
