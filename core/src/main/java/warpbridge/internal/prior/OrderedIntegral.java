package warpbridge.internal.prior;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.target.CoordinateMap;
import warpbridge.model.Functions;

/**
 * The integral of an ordered vector's prior whose K elements have one density f. It is (integral of f)^K / K!. The coordinates are
 * the first element's and the logs of the gaps, so f(t)^K is the density where all the elements lie just above t.
 */
final class OrderedIntegral {
    /** The log of the gaps there. */
    private static final double CLOSE = -16;

    /** Draws at which the block must be such a product, and how closely, for each element. */
    private static final int CHECKS = 8;

    private static final double TOLERANCE = 1e-5;

    private OrderedIntegral() {}

    /** @param first the first element's map. Empty if the block is not of this form */
    static Optional<PriorMass> of(LocalProbe probe, Points draws, CoordinateMap first) {
        int size = probe.anchor().length;
        double[][] some = Points.transposed(draws.thinned(CHECKS).x());
        for (int i = 0; i < some.length; i++) {
            // Moves of a few units test more of the prior than the posterior covers.
            double[] x = some[i].clone();
            x[i % size] += i - CHECKS / 2;
            double[] elements = Tabulate.doubles(size, k -> k == 0 ? first.at(x[0]) : Math.exp(x[k]));
            Arrays.parallelPrefix(elements, Double::sum);
            double[] starts = Tabulate.doubles(elements, first::inverse);
            double[] packed = probe.at(Tabulate.list(size, k -> packedAt(starts[k])));
            double product = Tabulate.sum(size, k -> packed[k] - (size - 1) * CLOSE - first.logSlope(starts[k])) / size;
            double own =
                    new LocalProbe(probe.target(), x).atAnchor() - first.logSlope(x[0]) - StatUtils.sum(x, 1, size - 1);
            if (!(Math.abs(product - own) < TOLERANCE * size)) {
                return Optional.empty();
            }
        }
        Quadrature line = new Quadrature(probe.anchor()[0], draws.deviations()[0], first, 0);
        Quadrature.advance(
                List.of(line),
                probe,
                1.0 / size,
                x -> (size - 1.0) / size * (first.logSlope(x) - CLOSE),
                (k, x) -> packedAt(x));
        double log = size * line.log() - Functions.logGamma(size + 1);
        return Optional.of(
                        log == Double.POSITIVE_INFINITY
                                ? PriorMass.improper(probe.target().coordinates())
                                : new PriorMass(log, size * TOLERANCE, List.of()))
                .filter(mass -> !Double.isNaN(mass.log()));
    }

    private static Consumer<double[]> packedAt(double start) {
        return point -> Arrays.setAll(point, k -> k == 0 ? start : CLOSE);
    }
}
