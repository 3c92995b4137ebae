package warpbridge.internal.fit.conditional;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.TDistribution;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.math.StepwiseRegression;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.proposal.Conditional;
import warpbridge.internal.proposal.LinearPredictor;
import warpbridge.internal.proposal.ResidualDensity;
import warpbridge.internal.proposal.Spline;
import warpbridge.internal.proposal.Term;
import warpbridge.internal.proposal.TermValues;

/**
 * A conditional that is Student's t, with a precision P that is a power of its parents' scales. Its gradient w (b - P u), with
 * w = (nu + 1) / (nu + e^2), falls away in the tails, so no normal's is near it. EM on draws gives a start (Lange, Little and Taylor,
 * 1989). The gradient over w is then regressed as a normal's, to a fixed point.
 */
record StudentConditional(NormalConditional normal, ResidualFit.Outcome outcome) {
    /** The degrees of freedom of the start, and the range of the fit. Beyond 30, a normal with a spline does as well. */
    private static final double FIRST_DEGREES = 2;

    private static final double FEWEST_DEGREES = 0.5;
    private static final double MOST_DEGREES = 30;

    /** Each round of the fixed point leaves about half of the error. */
    private static final int ROUNDS = 24;

    private static final int EM_ROUNDS = 20;

    /** The knots of the map to a normal are this far apart in asinh e, and reach a tail of this mass. */
    private static final double KNOT_GAP = 0.25;

    private static final double TAIL = 1e-9;

    /** @param deviance of the draws */
    private record Start(Term power, LinearPredictor precision, LinearPredictor weightedMean, double deviance) {}

    /** With the product of powers that suits the draws best. Empty if none is better than a constant. */
    static Optional<StudentConditional> searched(NormalConditional.Data data) {
        Start best = start(data, Term.ONE);
        for (int degree = 0; degree == best.power.degree() && degree < 3; degree++) {
            Start before = best;
            best = Arrays.stream(data.parents())
                    .filter(k -> data.deviations()[k] < 6)
                    .boxed()
                    .flatMap(k -> Stream.of(-2, -1, 1, 2).map(exponent -> data.power(k, exponent)))
                    .filter(factor ->
                            before.power.factors().stream().noneMatch(own -> own.coordinate() == factor.coordinate()))
                    .map(factor -> start(data, before.power.times(factor)))
                    .filter(start -> start.deviance < before.deviance)
                    .min(Comparator.comparingDouble(Start::deviance))
                    .orElse(before);
        }
        return Optional.of(best.power).filter(power -> power.degree() > 0).map(power -> of(data, power));
    }

    static StudentConditional of(NormalConditional.Data data, Term power) {
        Start start = start(data, power);
        LinearPredictor precision = start.precision;
        LinearPredictor mean = start.weightedMean;
        NormalConditional normal = null;
        double nu = FIRST_DEGREES;
        double[] residuals = new double[data.slopes().length];
        double[] limits = limits(data.point().of(power));
        for (int round = 0; round <= ROUNDS; round++) {
            double[] p = precision.at(data.point());
            double[] e = standardised(data.point().coordinate(data.coordinate()), p, mean.at(data.point()));
            double[] h = Tabulate.doubles(e.length, i -> data.slopes()[i] / Math.sqrt(p[i]));
            double[] robust = ScoreRegression.robust(data.weights(), residuals, 1);
            nu = round < 3 ? nu : degrees(e, h, robust, nu);
            double[] w = weights(e, nu);
            Arrays.setAll(residuals, i -> h[i] + w[i] * e[i]);
            if (round < ROUNDS) {
                normal = NormalConditional.regressed(
                        data.withSlopes(Tabulate.doubles(e.length, i -> data.slopes()[i] / w[i])),
                        List.of(power),
                        means(data, power),
                        Tabulate.doubles(e.length, i -> limits[i] * robust[i] * w[i] * w[i] * w[i] / p[i]));
                precision = normal.precision();
                mean = normal.weightedMean();
            }
        }
        Conditional conditional = new Conditional(
                data.coordinate(),
                precision,
                mean,
                LinearPredictor.ZERO,
                LinearPredictor.ZERO,
                new ResidualDensity.Fixed(toNormal(nu)));
        return new StudentConditional(
                normal,
                new ResidualFit.Outcome(conditional, residuals, ScoreRegression.loss(data.weights(), residuals, 1)));
    }

    /** The gradient h in e satisfies h e^2 + e = -nu (h + e), which is solved by least squares. */
    private static double degrees(double[] e, double[] h, double[] weights, double before) {
        double[] w = weights(e, before);
        double[] own = Tabulate.doubles(e.length, i -> weights[i] * w[i] * w[i] * e[i] * (1 - w[i]));
        double nu = -Tabulate.sum(e.length, i -> own[i] * (h[i] * e[i] + 1) * e[i])
                / Tabulate.sum(e.length, i -> own[i] * (h[i] + e[i]));
        return nu > 0 ? Math.max(FEWEST_DEGREES, Math.min(MOST_DEGREES, nu)) : MOST_DEGREES;
    }

    private static Start start(NormalConditional.Data data, Term power) {
        TermValues draws = data.draws();
        double[] u = draws.coordinate(data.coordinate());
        double[] shape = draws.of(power);
        double[] limits = limits(shape);
        List<Term> means = means(data, power);
        List<double[]> columns =
                Tabulate.list(means, term -> Tabulate.doubles(u.length, i -> draws.of(term)[i] / shape[i]));
        WeightedQuantiles sorted = WeightedQuantiles.of(u);
        double[] w = weights(Tabulate.doubles(u, value -> (value - sorted.median()) / sorted.spread()), FIRST_DEGREES);
        double[] coefficients = null;
        double[] e = null;
        double multiple = 0;
        for (int round = 0; round < EM_ROUNDS; round++) {
            w = TermValues.product(w, limits);
            StepwiseRegression regression =
                    new StepwiseRegression(ScoreRegression.products(columns, u, TermValues.product(w, shape)));
            IntStream.range(0, means.size()).forEach(regression::include);
            double scale = Arrays.stream(w).sum() / (regression.residualSquares() + Double.MIN_NORMAL);
            multiple = scale;
            coefficients = Tabulate.doubles(regression.coefficients(0, means.size()), value -> scale * value);
            e = standardised(
                    u,
                    Tabulate.doubles(shape, value -> scale * value),
                    new LinearPredictor(means, coefficients).at(draws));
            w = weights(e, FIRST_DEGREES);
        }
        double[] last = w;
        double deviance = -Math.log(multiple)
                - Tabulate.sum(u.length, i -> Math.log(shape[i]) + (FIRST_DEGREES + 1) * Math.log(last[i])) / u.length;
        return new Start(
                power,
                new LinearPredictor(List.of(power), new double[] {multiple}),
                new LinearPredictor(means, coefficients),
                deviance);
    }

    /** Weights under which no point counts for more than one at the upper quartile of the precision. A few would decide the centre. */
    private static double[] limits(double[] precisions) {
        double most = WeightedQuantiles.of(precisions).quantile(0.75);
        return Tabulate.doubles(precisions, value -> Math.min(1, most / value));
    }

    /** The centre is linear in the parents that are not its scales. */
    private static List<Term> means(NormalConditional.Data data, Term power) {
        List<Term> means = new ArrayList<>(List.of(power));
        Arrays.stream(data.parents())
                .filter(k -> power.factors().stream().noneMatch(factor -> factor.coordinate() == k))
                .forEach(k -> means.add(power.times(data.straight(k))));
        return means;
    }

    private static double[] standardised(double[] u, double[] precision, double[] weightedMean) {
        return Tabulate.doubles(u.length, i -> (precision[i] * u[i] - weightedMean[i]) / Math.sqrt(precision[i]));
    }

    private static double[] weights(double[] e, double nu) {
        return Tabulate.doubles(e, value -> (nu + 1) / (nu + value * value));
    }

    private static Spline toNormal(double nu) {
        TDistribution t = new TDistribution(null, nu);
        double[] tails = IntStream.iterate(0, k -> k + 1)
                .mapToDouble(k -> t.cumulativeProbability(-Math.sinh(k * KNOT_GAP)))
                .takeWhile(mass -> mass > TAIL)
                .toArray();
        Kernels.best().normalQuantiles(tails, tails.length);
        int middle = tails.length - 1;
        double[] e = Tabulate.doubles(2 * middle + 1, k -> Math.sinh((k - middle) * KNOT_GAP));
        double[] z = Tabulate.doubles(e.length, k -> Math.copySign(tails[Math.abs(k - middle)], e[k]));
        return new Spline(
                e,
                z,
                Tabulate.doubles(
                        e.length, k -> Math.sqrt(2 * Math.PI) * Math.exp(t.logDensity(e[k]) + z[k] * z[k] / 2)));
    }
}
