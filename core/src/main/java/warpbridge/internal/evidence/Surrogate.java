package warpbridge.internal.evidence;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Proposal;
import warpbridge.internal.proposal.Transport;
import warpbridge.internal.target.DeclaredCoordinates;
import warpbridge.internal.target.Evaluations;
import warpbridge.internal.target.FreeTarget;
import warpbridge.run.InputException;

/**
 * A regression of the recorded log q on the draws, which stands in for the model. Each separate mode has its own polynomial, in the
 * parameters, their free coordinates and the log density of a fitted mixture. Away from the draws it may be anything.
 */
final class Surrogate implements FreeTarget {
    /** Components that share less than this of the smaller one's draws are separate modes. Two normals do at 4.5 deviations. */
    private static final double SEPARATE = 0.02;

    /** A mode with fewer distinct draws is left out, which costs precision only. */
    private static final int FEWEST_DRAWS = 20;

    /** Bounds the time. With more draws, the work allows too few terms to gain from them. */
    private static final int MOST_DRAWS = 6000;

    private final DeclaredCoordinates declared;
    private final Proposal mixture;
    private final int[] modeOf;
    private final TreeMap<Integer, Mode> modes = new TreeMap<>();

    private record Mode(Regressors regressors, PolynomialFit fit) implements Serializable {}

    /** The given variables of {@link Regressors}, and each point's mode. */
    private record Inputs(double[][] variables, double[] logJacobian, int[] modes) {}

    /** @param draws distinct ones, with log q in free coordinates */
    Surrogate(DeclaredCoordinates declared, Proposal mixture, Points draws, PolynomialSearch.Effort effort) {
        this.declared = declared;
        this.mixture = mixture;
        modeOf = linked(mixture, draws);
        Inputs inputs = inputs(draws.x());
        Points natural = draws.with(
                inputs.variables, Tabulate.doubles(draws.size(), i -> draws.logQ()[i] - inputs.logJacobian[i]));
        for (int mode : IntStream.of(modeOf).distinct().toArray()) {
            Points own = natural.select(i -> inputs.modes[i] == mode);
            if (own.size() >= FEWEST_DRAWS) {
                Regressors regressors = new Regressors(own.x(), dimension());
                Points rows = own.thinned(MOST_DRAWS);
                PolynomialFit found = PolynomialSearch.run(
                        rows.with(regressors.at(rows.x()), rows.logQ()),
                        regressors.tiers(),
                        new PolynomialSearch.Effort(effort.work() * own.size() / draws.size(), effort.enough()));
                modes.put(mode, new Mode(regressors, found));
            }
        }
        if (modes.isEmpty()) {
            throw new InputException(
                    "--draws", "too few distinct draws to fit their log density", "Run the sampler for longer.");
        }
    }

    /** For each component, the first of those that it is linked to by shared draws. */
    private static int[] linked(Proposal proposal, Points draws) {
        double[][] shares = proposal.mixture()
                .at(proposal.transport().forward(draws.x()).points())
                .responsibilities();
        int[] first = Tabulate.ints(shares.length, k -> k);
        for (int k = 0; k < shares.length; k++) {
            for (int j = 0; j < k; j++) {
                int one = Math.min(first[j], first[k]);
                int other = Math.max(first[j], first[k]);
                if (LowerTriangular.dot(shares[j], shares[k], draws.size())
                        > SEPARATE * Math.min(StatUtils.sum(shares[j]), StatUtils.sum(shares[k]))) {
                    Arrays.setAll(first, m -> first[m] == other ? one : first[m]);
                }
            }
        }
        return first;
    }

    private Inputs inputs(double[][] free) {
        DeclaredCoordinates.Natural natural = declared.natural(free);
        Transport.Mapped moved = mixture.transport().forward(free);
        Mixture.At at = mixture.mixture().borrowAt(moved.points());
        int n = free[0].length;
        int[] likeliest = new int[n];
        for (int k = 1; k < modeOf.length; k++) {
            for (int i = 0; i < n; i++) {
                likeliest[i] = at.responsibilities()[k][i] > at.responsibilities()[likeliest[i]][i] ? k : likeliest[i];
            }
        }
        double[] logMixture =
                Tabulate.doubles(n, i -> at.logDensity()[i] + moved.logJacobian()[i] - natural.logJacobian()[i]);
        // A simplex or a correlation matrix has more elements than freedom, and they would be collinear.
        boolean square = natural.columns().length == free.length;
        double[][] variables = Stream.of(
                        square ? natural.columns() : free, square ? free : natural.columns(), new double[][] {logMixture
                        })
                .flatMap(Stream::of)
                .toArray(double[][]::new);
        return new Inputs(variables, natural.logJacobian(), Tabulate.ints(n, i -> modeOf[likeliest[i]]));
    }

    @Override
    public Evaluations evaluate(double[][] free, boolean withGradient) {
        return evaluate(free, (fit, variables) -> fit.polynomial().at(variables));
    }

    /** See {@link PolynomialFit#cautious}. */
    double[] cautious(double[][] free) {
        return evaluate(free, PolynomialFit::cautious).logDensity();
    }

    private Evaluations evaluate(double[][] free, BiFunction<PolynomialFit, double[][], double[]> prediction) {
        Inputs inputs = inputs(free);
        Evaluations found = Evaluations.zeros(free[0].length, 0);
        modes.forEach((number, mode) -> {
            int[] rows = Points.where(inputs.modes.length, i -> inputs.modes[i] == number);
            double[][] own =
                    rows.length == inputs.modes.length ? inputs.variables : Points.gather(inputs.variables, rows);
            double[] values = rows.length == 0 ? new double[0] : prediction.apply(mode.fit, mode.regressors.at(own));
            for (int i = 0; i < rows.length; i++) {
                double value = values[i] + inputs.logJacobian[rows[i]];
                found.logDensity()[rows[i]] = Double.isFinite(value) ? value : Double.NEGATIVE_INFINITY;
            }
        });
        return found;
    }

    int modes() {
        return modes.size();
    }

    int terms() {
        return modes.values().stream()
                .mapToInt(mode -> mode.fit.polynomial().terms().size())
                .sum();
    }

    @Override
    public boolean hasGradient() {
        return false;
    }

    @Override
    public List<String> coordinates() {
        return declared.coordinates();
    }
}
