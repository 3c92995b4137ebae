package warpbridge.internal.wanglandau;

import java.util.List;
import warpbridge.internal.output.TypedResult;

/**
 * A constant with the draws that it came from.
 *
 * @param chains {@code [walker][column][draw]}, on the parameters' natural scale
 * @param weights {@code [walker][draw]}: importance weights, with mean 1 in each walker
 */
public record SamplerOutput(TypedResult result, List<String> columns, double[][][] chains, double[][] weights) {}
