package warpbridge.model;

import java.util.Arrays;

/**
 * Log q at many points at once, which is faster than a call for each if the model is cheap. Return it from {@link
 * Model#logDensity}. A point's value must not depend on the others. {@link ArrayFunctions} has exp and log for it.
 *
 * <pre>{@code
 * public BlockLogDensity logDensity(Data data) {
 *     return points -> {
 *         double[] rate = points.real("rate");
 *         double[] sum = ArrayFunctions.log(rate);
 *         for (int i = 0; i < sum.length; i++) {
 *             sum[i] = 2 * sum[i] - rate[i];
 *         }
 *         return sum;
 *     };
 * }
 * }</pre>
 */
@FunctionalInterface
public interface BlockLogDensity extends LogDensity {
    /** One value for each point. */
    double[] atEach(PointBlock points);

    @Override
    default double at(Point p) {
        return atEach(new PointBlock() {
            @Override
            public int size() {
                return 1;
            }

            @Override
            public double[] real(String name) {
                return new double[] {p.real(name)};
            }

            @Override
            public double[][] values(String name) {
                return Arrays.stream(p.values(name))
                        .mapToObj(value -> new double[] {value})
                        .toArray(double[][]::new);
            }
        })[0];
    }
}
