package warpbridge.internal.target;

import java.io.Serializable;

/** Log q at some points, with its gradient as {@code [coordinate][point]}. */
public record Gradients(double[] logDensity, double[][] slopes) implements Serializable {}
