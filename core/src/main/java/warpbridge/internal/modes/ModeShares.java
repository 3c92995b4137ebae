package warpbridge.internal.modes;

import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.proposal.Component;
import warpbridge.internal.proposal.Mixture;

/** How draws of the whole density fall among a search's modes, and what that says of modes that the search did not find. */
public final class ModeShares {
    /** A mode stands apart if its draws give its own component this much responsibility on average. */
    private static final double APART = 0.8;
    /** With fewer separate modes than this, nothing suggests a family of them with other members. */
    private static final int SEVERAL = 4;
    /** A mode with less of the mass than this is not counted toward that number. */
    private static final double SLIGHT = 1e-3;

    private final Modes modes;
    private final Mixture ofPeaks;
    private final double[] shares;
    private final double[] squares;
    private final double[] cores;
    private final double level;

    /** {@code mixture} has the components of {@code modes}, refitted. {@code draws} may be weighted. */
    public ModeShares(Modes modes, Mixture mixture, Points draws) {
        this.modes = modes;
        ofPeaks = new Mixture(
                mixture.base(), mixture.components().subList(0, modes.peaks().size()));
        shares = means(draws, (responsibility, square) -> responsibility);
        squares = means(draws, (responsibility, square) -> responsibility * responsibility);
        cores = coresOf(draws);
        level = new WeightedQuantiles(draws.logQ(), draws.weights()).median();
    }

    /** The share of the mass in the mode of a peak. */
    double share(int peak) {
        return shares[peak];
    }

    /** For each peak, the share of other draws that lie in its mode's core, over the share that should. */
    double[] coverageBy(Points draws) {
        double[] held = coresOf(draws);
        Arrays.setAll(held, k -> cores[k] > 0 ? held[k] / cores[k] : 1);
        return held;
    }

    /** A core, within the squared distance d, holds about half of a mode, and hardly any of the others' tails. */
    private double[] coresOf(Points draws) {
        return means(draws, (responsibility, square) -> square < draws.dimension() ? responsibility : 0);
    }

    /** False for a peak that is one of many on a ridge. */
    private boolean standsApart(int peak) {
        return squares[peak] > APART * shares[peak];
    }

    /** By Good and Turing's argument, the mass of the modes that one climb reached estimates that of those that none did. */
    public double massFoundOnce() {
        return modes.leftOut()
                + IntStream.range(0, shares.length)
                        .filter(k -> standsApart(k)
                                && modes.peaks().get(k).finders() == 1
                                && modes.peaks().get(k).drawFinders() == 0)
                        .mapToDouble(this::share)
                        .sum();
    }

    /**
     * Heavy tails in many dimensions hide a light-tailed mode from all but the nearest starts, and then no count of
     * finders shows that it is missing. A normal mode, as high and wide as a known one, rises above the typical log q of
     * a start, b, within the squared distance R = d + 2 (level - b). If the nearest start lay at D, then (D / R)^(d/2)
     * times the starts would be needed to put one that near.
     *
     * @return the decimal logarithm of that factor for the median mode, or 0 if the modes are few
     */
    public double log10StartsNeeded() {
        Points starts = modes.starts();
        int[] separate = Points.where(shares.length, k -> standsApart(k) && shares[k] > SLIGHT);
        if (separate.length < SEVERAL || starts.size() == 0) {
            return 0;
        }
        int d = starts.dimension();
        double reach =
                d + 2 * Math.max(0, level - WeightedQuantiles.of(starts.logQ()).median());
        double[] nearest = Arrays.stream(separate)
                .mapToDouble(k -> nearest(ofPeaks.component(k), starts))
                .toArray();
        return Math.max(0, d / 2.0 * Math.log10(WeightedQuantiles.of(nearest).median() / reach));
    }

    private static double nearest(Component component, Points starts) {
        return starts.slices().stream()
                .flatMapToDouble(slice -> {
                    double[] distances = new double[slice.size()];
                    component.scale().distances(slice.x(), distances.length, component.centre(), distances);
                    return Arrays.stream(distances);
                })
                .min()
                .orElseThrow();
    }

    /** For each component, the weighted mean of a function of a point's responsibility and squared distance. */
    private double[] means(Points points, DoubleBinaryOperator function) {
        double total = Arrays.stream(points.weights()).sum();
        double[] means = new double[ofPeaks.size()];
        for (Points slice : points.slices()) {
            Mixture.At at = ofPeaks.at(slice.x());
            for (int k = 0; k < means.length; k++) {
                for (int i = 0; i < slice.size(); i++) {
                    means[k] += function.applyAsDouble(at.responsibilities()[k][i], at.squares()[k][i])
                            * slice.weights()[i]
                            / total;
                }
            }
        }
        return means;
    }
}
