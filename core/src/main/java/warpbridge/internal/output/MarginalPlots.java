package warpbridge.internal.output;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.BaseDensity;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Proposal;

/** The figures behind the report's plots of single coordinates, before and after Warp-U. */
public final class MarginalPlots {
    private static final int SHOWN = 12;
    private static final int POINTS = 2000;

    private MarginalPlots() {}

    /** The auxiliary points stand for the mixture, so both curves of a plot are smoothed alike. */
    public static List<Details.Marginal> of(
            Proposal proposal, Points kept, Points auxiliary, List<String> names, long key) {
        if (kept.size() < 2) {
            return List.of();
        }
        Points draws = kept.thinned(POINTS);
        Points fitted = auxiliary.select(i -> RandomKeys.uniform(key, i) * auxiliary.size() < POINTS);
        Mixture mixture = proposal.mixture();
        double[][] y = proposal.transport().forward(draws.x()).points();
        Mixture.At at = mixture.at(y);
        double[][] z = mixture.toBase(y, Tabulate.ints(draws.size(), i -> at.pick(i, RandomKeys.uniform(~key, i))));
        List<KernelDensityCurve> ofDraws = Arrays.stream(draws.x())
                .map(row -> new KernelDensityCurve(row, draws.weights()))
                .toList();
        List<KernelDensityCurve> ofMixture = Arrays.stream(fitted.x())
                .map(row -> new KernelDensityCurve(row, fitted.weights()))
                .toList();
        double[] misfits = Tabulate.doubles(names.size(), j -> ofDraws.get(j).distance(ofMixture.get(j)));
        double[] zGrid =
                IntStream.rangeClosed(-40, 40).mapToDouble(i -> i / 8.0).toArray();
        double[] base = Tabulate.doubles(
                new BaseDensity(1, mixture.base().degrees(), mixture.base().defensiveWeight())
                        .logDensity(new double[][] {zGrid}),
                Math::exp);
        return IntStream.range(0, names.size())
                .boxed()
                .sorted(Comparator.comparingDouble(j -> -misfits[j]))
                .limit(SHOWN)
                .map(j -> {
                    double[] grid = KernelDensityCurve.grid(ofDraws.get(j), ofMixture.get(j));
                    return new Details.Marginal(
                            names.get(j),
                            misfits[j],
                            grid,
                            ofDraws.get(j).at(grid),
                            ofMixture.get(j).at(grid),
                            zGrid,
                            new KernelDensityCurve(z[j], draws.weights()).at(zGrid),
                            base);
                })
                .toList();
    }
}
