package warpbridge.internal.diagnose;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import warpbridge.internal.bridge.PooledEstimate;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.PointsWithRatios;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

/** The share of the mass that lies beyond every draw in some coordinate, as the auxiliary draws measure it. */
public record UnvisitedMass(double share, String coordinate) {
    /** Sound chains with 100 effective draws leave about this much beyond their last draw. */
    private static final double USUAL = 0.01;
    /** Above this Pareto shape the auxiliary draws' weights may have no variance (Vehtari et al., 2024). */
    private static final double FINITE_VARIANCE = 0.5;

    /** Empty if the auxiliary draws cannot measure it on their own. Their ratios are l less log c. */
    public static Optional<UnvisitedMass> of(
            PooledEstimate pooled, Points draws, PointsWithRatios auxiliary, List<String> names) {
        double[] weights = Arrays.stream(auxiliary.ratios()).map(Math::exp).toArray();
        if (!(pooled.main().tails().shape() < FINITE_VARIANCE
                && auxiliary.points().withWeights(weights).effectiveSize() > 100)) {
            return Optional.empty();
        }
        double total = Arrays.stream(weights).sum();
        return IntStream.range(0, names.size())
                .mapToObj(j -> {
                    double low = Arrays.stream(draws.x()[j]).min().orElseThrow();
                    double high = Arrays.stream(draws.x()[j]).max().orElseThrow();
                    double[] x = auxiliary.points().x()[j];
                    int[] beyond = Points.where(x.length, i -> x[i] < low || x[i] > high);
                    // A few points may be chance, among thousands of coordinates.
                    return new UnvisitedMass(
                            beyond.length < 10
                                    ? 0
                                    : Arrays.stream(Points.gather(weights, beyond))
                                                    .sum()
                                            / total,
                            names.get(j));
                })
                .max(Comparator.comparingDouble(UnvisitedMass::share));
    }

    /** The warning about divergences, unless the draws follow the density and leave no unusual share. */
    public Optional<Warning> warning(long divergences, boolean mismatched) {
        String found = share > USUAL
                ? String.format(
                        Locale.ROOT,
                        "%.0f%% of the mass lies at values of %s that no draw reached",
                        100 * share,
                        coordinate)
                : "the draws do not visit every region in proportion";
        String message = "The sampler reported " + divergences + " divergent transitions, and " + found
                + ". The auxiliary draws reach that mass, so the estimate includes it and its error allows for the gap. Other summaries of these draws are biased: reparameterise the model, or raise the sampler's target acceptance rate.";
        return share > USUAL || mismatched
                ? Optional.of(new Warning(WarningCode.DIVERGENCES.label(), message, Verdict.WARNING))
                : Optional.empty();
    }
}
