package warpbridge.model;

import java.io.Serializable;

/** Log q at a point. Minus infinity means a density of zero; NaN and plus infinity are faults. */
@FunctionalInterface
public interface LogDensity extends Serializable {
    double at(Point p);
}
