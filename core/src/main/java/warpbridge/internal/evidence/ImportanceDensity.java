package warpbridge.internal.evidence;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Parallel;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.Variance;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.pass.AuxiliaryPass;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Proposal;
import warpbridge.internal.proposal.Transport;
import warpbridge.internal.target.DeclaredCoordinates;
import warpbridge.internal.warp.LogRatio;
import warpbridge.internal.warp.LogRatios;
import warpbridge.internal.warp.ModelCalls;
import warpbridge.run.InputException;

/**
 * The g of Gelfand and Dey's identity, before it is normalised: g = min(s, r p), cut off at some walls. The surrogate s makes g / q
 * flat. The proposal p was fitted to where the draws lie, so it holds g down where s has nothing to go by, and it bounds the weights
 * with which its own points integrate g.
 *
 * @param logCap log r
 */
record ImportanceDensity(
        DeclaredCoordinates declared, Surrogate surrogate, Proposal proposal, double logCap, Walls walls)
        implements LogRatio {
    /** Independent scramblings of the auxiliary points. Their spread measures the integral's error. */
    private static final int SCRAMBLINGS = 32;

    /** Points of each scrambling in the pilot, and at most in the integral. */
    private static final int PILOT = Points.SLICE;

    private static final int LONGEST = 16_384;

    /** The shares of the draws that may lie above the cap. */
    private static final double[] CAPPED = {0.002, 0.01, 0.05, 0.2, 0.5};

    /**
     * The log of g's integral.
     *
     * @param sample the first of its points in free coordinates, with log g, and with weights that sum to 1
     */
    record Integral(double logValue, Variance variance, long points, Points sample) {}

    /** @param draws those that s and p were fitted to */
    static ImportanceDensity of(
            DeclaredCoordinates declared, Surrogate surrogate, Proposal proposal, Points draws, long key) {
        ImportanceDensity whole =
                new ImportanceDensity(declared, surrogate, proposal, Double.POSITIVE_INFINITY, Walls.NONE);
        Points pilot = Points.join(Parallel.map(SCRAMBLINGS, r -> whole.auxiliary(RandomKeys.at(key, r), 0)));
        Points some = draws.thinned(4000);
        double[] atDraws = proposal.logRatios(some.with(some.x(), surrogate.cautious(some.x())));
        WeightedQuantiles sorted = new WeightedQuantiles(atDraws, some.weights());
        double cap = DoubleStream.of(CAPPED)
                .map(share -> sorted.quantile(1 - share))
                .boxed()
                .min(Comparator.comparingDouble(level -> relativeVariance(atDraws, l -> Math.min(0, level - l))
                                / draws.size()
                        + relativeVariance(pilot.weights(), l -> Math.min(0, l - level)) / SCRAMBLINGS / LONGEST))
                .orElseThrow();
        Points weighted = normalised(pilot.withWeights(Tabulate.doubles(pilot.weights(), l -> Math.min(l, cap))));
        double[] fitted = draws.slices().stream()
                .flatMapToDouble(slice -> Arrays.stream(surrogate.cautious(slice.x())))
                .toArray();
        Points seen = draws.with(draws.x(), fitted).select(i -> Double.isFinite(fitted[i]));
        return new ImportanceDensity(
                declared, surrogate, proposal, cap, WallSearch.run(whole.natural(seen), whole.natural(weighted)));
    }

    private static double relativeVariance(double[] values, DoubleUnaryOperator logTerm) {
        double[] terms = Tabulate.doubles(values, logTerm.andThen(Math::exp));
        return StatUtils.variance(terms) / Math.pow(StatUtils.mean(terms), 2);
    }

    /** From log weights to weights that sum to 1, without the points that have none. */
    private static Points normalised(Points points) {
        double top = StatUtils.max(points.weights());
        if (!Double.isFinite(top)) {
            throw new InputException(
                    "--draws",
                    "no density could be fitted to the draws and their log density",
                    "Check that the columns are the sampled parameters, and that the log density is theirs.");
        }
        double[] weights = Tabulate.doubles(points.weights(), l -> Math.exp(l - top));
        double total = StatUtils.sum(weights);
        return points.withWeights(Tabulate.doubles(weights, w -> w / total)).select(i -> weights[i] > 0);
    }

    /** Walls are straight in the parameters, if those are as many as the free coordinates. The density loses its Jacobian. */
    private Points natural(Points free) {
        DeclaredCoordinates.Natural natural = declared.natural(free.x());
        return free.with(
                natural.columns().length == free.dimension() ? natural.columns() : free.x(),
                Tabulate.doubles(free.size(), i -> free.logQ()[i] - natural.logJacobian()[i]));
    }

    private double[] logDensity(double[][] free, double[] logProposal) {
        double[] logG = surrogate.cautious(free);
        if (walls.limits().length > 0) {
            walls.cut(natural(Points.of(free).with(free, logG)), logG);
        }
        for (int i = 0; i < logG.length; i++) {
            logG[i] = logProposal[i] + logCap < logG[i] ? logProposal[i] + logCap : logG[i];
        }
        return logG;
    }

    /** Log (g / q). */
    @Override
    public LogRatios at(Points draws, long key, ModelCalls calls) {
        double[] ratios = proposal.logRatios(draws);
        double[] logG = logDensity(draws.x(), Tabulate.doubles(ratios.length, i -> draws.logQ()[i] - ratios[i]));
        LowerTriangular.addScaled(draws.logQ(), -1, logG);
        return new LogRatios(logG, new int[ratios.length], draws);
    }

    /** One slice of a scrambling of p, with log g, and with log (g / p) in the place of weights. */
    private Points auxiliary(long key, long from) {
        Mixture mixture = proposal.mixture();
        int d = mixture.dimension();
        double[][] base = AuxiliaryPass.basePoints(mixture.base(), true, key, from, PILOT);
        double[][] y = mixture.fromBase(Arrays.copyOf(base, d), Tabulate.ints(PILOT, i -> mixture.pick(base[d][i])));
        Transport.Mapped free = proposal.transport().inverse(y);
        double[] logProposal = mixture.logDensity(y);
        LowerTriangular.addScaled(free.logJacobian(), 1, logProposal);
        double[] logG = logDensity(free.points(), logProposal);
        return Points.of(free.points())
                .with(free.points(), logG)
                .withWeights(Tabulate.doubles(
                        PILOT,
                        i -> logG[i] > Double.NEGATIVE_INFINITY && Double.isFinite(logProposal[i])
                                ? logG[i] - logProposal[i]
                                : Double.NEGATIVE_INFINITY));
    }

    /** By importance sampling, with the points doubled until the error is reached. They cost no call of any model. */
    Integral integral(double error, long key) {
        List<Points> first = Parallel.map(SCRAMBLINGS, r -> auxiliary(RandomKeys.at(key, r), 0));
        double[] sums = Tabulate.doubles(first, this::sum);
        for (int length = PILOT; ; length *= 2) {
            double mean = StatUtils.mean(sums);
            Variance variance = new Variance(StatUtils.variance(sums) / mean / mean / SCRAMBLINGS, SCRAMBLINGS - 1);
            if (!(variance.value() > error * error) || length >= LONGEST) {
                return new Integral(
                        logCap + Math.log(mean / length),
                        variance,
                        (long) length * SCRAMBLINGS,
                        normalised(Points.join(first)));
            }
            int done = length;
            List<Double> more = Parallel.map(
                    SCRAMBLINGS,
                    r -> Tabulate.sum(
                            done / PILOT, slice -> sum(auxiliary(RandomKeys.at(key, r), done + (long) slice * PILOT))));
            Arrays.setAll(sums, r -> sums[r] + more.get(r));
        }
    }

    private double sum(Points auxiliary) {
        return Tabulate.sum(auxiliary.size(), i -> Math.exp(auxiliary.weights()[i] - logCap));
    }
}
