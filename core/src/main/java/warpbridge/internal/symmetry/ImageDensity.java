package warpbridge.internal.symmetry;

import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.FreePoints;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.target.Target;
import warpbridge.run.InputException;

/**
 * Compares the density at a few draws with that at their images under a map. Exchanges and changes of sign keep volume on
 * the natural scale, so the Jacobian of the free coordinates is left out.
 */
final class ImageDensity {
    private static final int POINTS = 8;

    /** Draws at which the density must be the same before a map counts as a symmetry. */
    private static final int CONFIRMATIONS = 4;

    /** An image with this much less log density has 5% of the mass. */
    private static final double COMPARABLE = -3;

    /** A first difference below this ends the comparison. */
    private static final double NEGLIGIBLE = -7;

    private final Target target;
    private final double[][] points;
    private final double[] densities;
    private final long budget;
    private long evaluations;
    private double largestDifference;

    enum Outcome {
        SAME,
        /** Not the same, but the first image's density is not negligible. */
        NEAR,
        OTHER
    }

    /** @param draws with log q, and of equal weight */
    ImageDensity(Target target, Points draws, long budget) {
        this.target = target;
        this.budget = budget;
        Points some = draws.thinned(POINTS);
        points = Points.transposed(target.toNatural(some.x()));
        densities = some.logQ().clone();
        LowerTriangular.addScaled(target.logJacobian(some.x()), -1, densities);
    }

    Outcome compare(Consumer<double[]> map) {
        double largest = 0;
        for (int i = 0; i < Math.min(CONFIRMATIONS, points.length); i++) {
            double difference = difference(map, i * points.length / CONFIRMATIONS);
            // The tolerance is for models that compute in single precision.
            if (!(Math.abs(difference) <= 1e-3 + 1e-6 * Math.abs(densities[i]))) {
                return difference > NEGLIGIBLE ? Outcome.NEAR : Outcome.OTHER;
            }
            largest = Math.max(largest, Math.abs(difference));
        }
        largestDifference = Math.max(largestDifference, largest);
        return Outcome.SAME;
    }

    /** Whether three quarters of the images have a density that is not much lower. */
    boolean isComparable(Consumer<double[]> map) {
        return IntStream.range(0, points.length)
                        .filter(i -> difference(map, i) > COMPARABLE)
                        .count()
                >= 0.75 * points.length;
    }

    /** Whether the first draw's image lies in the support, which costs no evaluation. */
    boolean allows(Consumer<double[]> map) {
        return image(map, 0).isPresent();
    }

    private Optional<double[][]> image(Consumer<double[]> map, int index) {
        double[] image = points[index].clone();
        map.accept(image);
        try {
            FreePoints free = target.fromNatural(
                    new Block(0, 0, Points.transposed(new double[][] {image}), null, null, i -> "an image"));
            double[][] back = target.toNatural(free.points());
            boolean kept = free.moved() == 0
                    && IntStream.range(0, image.length)
                            .allMatch(c -> back[c][0] * image[c] >= 0 || image[c] == points[index][c]);
            return kept ? Optional.of(free.points()) : Optional.empty();
        } catch (InputException outside) {
            return Optional.empty();
        }
    }

    private double difference(Consumer<double[]> map, int index) {
        Optional<double[][]> free = isSpent() ? Optional.empty() : image(map, index);
        if (free.isEmpty()) {
            return Double.NEGATIVE_INFINITY;
        }
        evaluations++;
        // No draw lies here, so the model need not work here.
        return target.logDensityOrZero(free.get())[0] - target.logJacobian(free.get())[0] - densities[index];
    }

    boolean isSpent() {
        return evaluations >= budget;
    }

    long evaluations() {
        return evaluations;
    }

    /** The largest difference in log density that passed for none. */
    double largestDifference() {
        return largestDifference;
    }
}
