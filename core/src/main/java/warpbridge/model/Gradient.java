package warpbridge.model;

import java.io.Serializable;
import java.util.Map;

/** The derivatives of log q on the natural scale. WarpBridge carries them through the constraints. */
@FunctionalInterface
public interface Gradient extends Serializable {
    /** For each parameter's name, the derivative for each element, in the order of {@link Point#values}. */
    Map<String, double[]> at(Point p);
}
