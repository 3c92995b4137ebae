package warpbridge.internal.fit.conditional;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.Factor;
import warpbridge.internal.proposal.LinearPredictor;
import warpbridge.internal.proposal.Standardisation;
import warpbridge.internal.proposal.Term;
import warpbridge.internal.proposal.TermValues;

/**
 * The normal parts of a dense latent Gaussian model, from Hessians. Given the hyperparameters, Laplace's approximation makes each latent
 * coordinate a regression on the later ones (Rue, Martino and Chopin, 2009). It is taken at several values of the hyperparameters, and
 * the coefficients become polynomials in those. Small ones are dropped, as in Vecchia's (1988) approximation.
 */
final class ConditionalLaplace {
    /** A Hessian of this many coordinates takes 128 MB, and its factor some 20 seconds. */
    private static final int MOST_DIMENSIONS = 4000;

    /** Numbers in all the factors, which is 128 MB. */
    private static final long MOST_VALUES = 1 << 24;

    /** Hessians for each hyperparameter, up to four of them. Two then get the 28 terms of degree six. */
    private static final int HESSIANS = 32;

    /** A term that moves a coordinate by less than this, in its conditional deviations, is dropped. Each costs half its square. */
    private static final double SMALL = 1e-3;

    /** The latent parents with the largest coefficients, which the corrections may use. */
    private static final int NEAREST = 4;

    private final List<Factor> factors;
    private final int[] hyper;
    private final int[] latent;
    private final LocalNormal.Slices slices;
    private final double[][] starts;
    private final List<LocalNormal> normals = new ArrayList<>();
    private final double floor;

    /**
     * @param stages one for each coordinate. A latent one's parents are those that its corrections may use
     * @param forms of the latent coordinates
     */
    record Parts(
            Standardisation standardisation,
            List<List<EliminationOrder.Family>> stages,
            Map<Integer, FamilyFits.Form> forms) {}

    /**
     * Takes Laplace's approximation at one point.
     *
     * @param factors in which the polynomials are, one for each hyperparameter
     */
    ConditionalLaplace(
            GradientSource source, Standardisation standardisation, Points draws, List<Factor> factors, long key) {
        this.factors = factors;
        hyper = factors.stream().mapToInt(Factor::coordinate).toArray();
        int d = draws.dimension();
        // The last come first, so that each is given those that are declared before it.
        latent = IntStream.range(0, d)
                .map(k -> d - 1 - k)
                .filter(j -> Arrays.binarySearch(hyper, j) < 0)
                .toArray();
        slices = new LocalNormal.Slices(source, standardisation, latent);
        // Each may take two Hessians, and half of the gradients are kept.
        long count = Math.min(
                Math.max(1, HESSIANS * Math.min(4, hyper.length)),
                Math.min(source.remaining() / 4 / (d + 8), 2 * MOST_VALUES / d / d));
        starts = spread(standardisation.forward(draws.thinned(2000).x()), (int) count);
        if (count > 0 && d <= MOST_DIMENSIONS) {
            (hyper.length == 0 ? slices.at(new double[d]) : slices.atMode(starts[0])).ifPresent(normals::add);
        }
        floor = normals.isEmpty() ? Double.POSITIVE_INFINITY : slices.loss(normals.get(0), key);
    }

    /** The loss at that point, which no interpolation can remove; infinity if the Hessian was not definite, or cost too much. */
    double floor() {
        return floor;
    }

    /** Doubles the points from a quarter of the most, until the polynomials are close enough. */
    Parts parts() {
        for (int taken = 1, wanted = (starts.length + 3) / 4; ; wanted = Math.min(starts.length, 2 * wanted)) {
            for (; taken < wanted; taken++) {
                slices.atMode(starts[taken]).ifPresent(normals::add);
            }
            double[] roots = Tabulate.doubles(
                    latent.length,
                    j -> Math.exp(Tabulate.sum(normals, normal -> Math.log(normal.factor()[j][j])) / normals.size()));
            TermValues design = new TermValues(
                    Points.transposed(
                            Tabulate.rows(normals.size(), i -> normals.get(i).point())),
                    normals.size());
            PolynomialBasis basis = PolynomialBasis.of(factors, design, products(roots), ResidualFit.SMALL_LOSS);
            if (taken == starts.length || basis.error() < Math.max(floor, ResidualFit.SMALL_LOSS)) {
                return interpolated(basis, design, roots);
            }
        }
    }

    /** Draws, of which every other one has the hyperparameters that lie furthest from those before. */
    private double[][] spread(double[][] u, int count) {
        int n = u[0].length;
        double[] gaps = Points.filled(n, Double.POSITIVE_INFINITY);
        double[][] points = new double[count][];
        for (int k = 0; k < count; k++) {
            int next = k % 2 == 0 ? (int) (n * RandomKeys.uniform(n, k)) : ScoreRegression.largest(gaps, 1)[0];
            points[k] = Points.point(u, next);
            Arrays.setAll(
                    gaps,
                    i -> Math.min(
                            gaps[i], Tabulate.sum(hyper.length, h -> Math.pow(u[hyper[h]][i] - u[hyper[h]][next], 2))));
        }
        return points;
    }

    /** @param roots of each coordinate's typical precision, which put its coefficients in conditional deviations */
    private double[][] products(double[] roots) {
        int n = normals.size();
        double[][] products = new double[n][n];
        for (int j = 0; j < latent.length; j++) {
            for (double[] response : Points.transposed(regressions(j))) {
                for (int i = 0; i < n; i++) {
                    LowerTriangular.addScaled(response, roots[j] * roots[j] * response[i], products[i]);
                }
            }
        }
        return products;
    }

    private Parts interpolated(PolynomialBasis basis, TermValues design, double[] roots) {
        int n = normals.size();
        List<List<Term>> terms = Tabulate.list(
                basis.terms(),
                term -> Tabulate.list(
                        latent.length + 1,
                        c -> c < latent.length ? term.times(new Factor(latent[c], Factor.Kind.LINEAR, 0)) : term));
        List<List<EliminationOrder.Family>> stages = new ArrayList<>();
        Map<Integer, FamilyFits.Form> forms = new HashMap<>();
        for (int j = 0; j < latent.length; j++) {
            double[][] responses = regressions(j);
            List<Term> used = new ArrayList<>();
            List<Double> coefficients = new ArrayList<>();
            for (int t = 0; t < terms.size(); t++) {
                double[] values = design.of(basis.terms().get(t));
                double small = SMALL / roots[j] / Math.sqrt(LowerTriangular.dot(values, values, n) / n);
                double[] fitted = new double[responses[0].length];
                for (int i = 0; i < n; i++) {
                    LowerTriangular.addScaled(responses[i], basis.solver()[t][i], fitted);
                }
                for (int k : Points.where(fitted.length, c -> Math.abs(fitted[c]) > small)) {
                    used.add(terms.get(t).get(j + 1 + k));
                    coefficients.add(fitted[k] * roots[j] * roots[j]);
                }
            }
            int later = j + 1;
            int[] nearest = ScoreRegression.largest(
                    Tabulate.doubles(latent.length - later, k -> Math.abs(responses[0][k])), NEAREST);
            stages.add(List.of(new EliminationOrder.Family(
                    latent[j],
                    IntStream.concat(
                                    Arrays.stream(hyper), Arrays.stream(nearest).map(k -> latent[later + k]))
                            .sorted()
                            .toArray())));
            LinearPredictor mean =
                    new LinearPredictor(List.copyOf(used), Tabulate.doubles(coefficients, Double::doubleValue));
            // The deviation is s = t + sqrt(1 + t^2) times its typical value, so t = (s - 1 / s) / 2.
            double[] stretches = Tabulate.doubles(
                    normals, normal -> Math.sinh(Math.log(roots[later - 1] / normal.factor()[later - 1][later - 1])));
            LinearPredictor stretch = LinearPredictor.of(
                    basis.terms(), Tabulate.doubles(basis.solver(), row -> LowerTriangular.dot(row, stretches, n)));
            forms.put(
                    latent[j],
                    new FamilyFits.Form(
                            FamilyFits.Kind.GIVEN, NormalConditional.given(roots[j] * roots[j], mean), stretch));
        }
        for (int h = hyper.length - 1; h >= 0; h--) {
            stages.add(List.of(new EliminationOrder.Family(hyper[h], Arrays.copyOf(hyper, h))));
        }
        return new Parts(slices.standardisation(), stages, forms);
    }

    private double[][] regressions(int j) {
        return Tabulate.rows(normals.size(), i -> normals.get(i).regression(j, latent));
    }
}
