package warpbridge.internal.modes;

import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.model.Functions;

/** The modes of a search that a user's draws lack, the heaviest first. */
public record UnvisitedModes(List<Mode> modes) {
    public static final UnvisitedModes NONE = new UnvisitedModes(List.of());

    /**
     * The draws lack a mode if they give its core under this part of its share. It is not zero, since the tails of visited modes
     * reach into the others. The default bridge allows for shares that are wrong by less.
     */
    private static final double LACKING = 0.1;
    /** A mode with less of the mass than this is not listed: it would hold no draw of 100,000. */
    private static final double NEGLIGIBLE = 1e-5;

    /** How far log q may rise from a typical draw to its peak, for each coordinate: four times a normal's 1/2. */
    private static final double MOST_RISE = 2;

    /** A peak in free coordinates, and its mode's share of the whole mass. */
    public record Mode(double[] peak, double share) {}

    /** By the shares of chains that move between all the modes. */
    public static UnvisitedModes sampled(Modes found, ModeShares shares, Points draws) {
        double[] coverage = shares.coverageBy(draws);
        return of(found, k -> coverage[k] < LACKING, shares::share);
    }

    /**
     * The peaks that no climb from a draw reached, weighed by Laplace's approximation with a diagonal curvature. They are set
     * against the same approximation at the draws' peaks, so that its errors tend to cancel. A peak far above the draws, as
     * in a funnel's neck, says nothing of their mass, and then {@code logC}, their own estimate, takes its place.
     */
    public static UnvisitedModes approximated(Modes found, Points draws, double logC) {
        List<Peak> peaks = found.peaks();
        int d = draws.dimension();
        double highest = WeightedQuantiles.of(draws.known().logQ()).median() + MOST_RISE * d;
        double[] visited = peaks.stream()
                .filter(peak -> peak.drawFinders() > 0 && peak.logQ() < highest)
                .mapToDouble(Peak::logMass)
                .toArray();
        double held = visited.length > 0 ? Functions.logSumExp(visited) : logC - d / 2.0 * Math.log(2 * Math.PI);
        double total = peaks.stream()
                .filter(peak -> peak.drawFinders() == 0)
                .mapToDouble(Peak::logMass)
                .reduce(held, Functions::logSumExp);
        return of(
                found,
                k -> peaks.get(k).drawFinders() == 0,
                k -> Math.exp(peaks.get(k).logMass() - total));
    }

    private static UnvisitedModes of(Modes found, IntPredicate lacking, IntToDoubleFunction share) {
        return new UnvisitedModes(IntStream.range(0, found.peaks().size())
                .filter(lacking)
                .mapToObj(k -> new Mode(found.peaks().get(k).x(), share.applyAsDouble(k)))
                .filter(mode -> mode.share > NEGLIGIBLE)
                .sorted(Comparator.comparingDouble(mode -> -mode.share))
                .toList());
    }

    public double share() {
        return Math.min(1, modes.stream().mapToDouble(Mode::share).sum());
    }

    /** How much too low a log c without these modes is: -log(1 - share), up to the 36 that a double resolves. */
    public double shortfall() {
        return -Math.log1p(-Math.min(share(), Math.nextDown(1.0)));
    }
}
