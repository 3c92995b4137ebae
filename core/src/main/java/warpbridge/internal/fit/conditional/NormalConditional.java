package warpbridge.internal.fit.conditional;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.StepwiseRegression;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.proposal.Factor;
import warpbridge.internal.proposal.LinearPredictor;
import warpbridge.internal.proposal.Term;
import warpbridge.internal.proposal.TermValues;

/**
 * The normal part of a conditional. Its gradient b - P u is linear in the coefficients of b and P, so the fit is a regression.
 * It starts with a constant P and a b that is linear in the parents. Blocks of terms are added while one explains much of
 * what is left: a power of the scales times every linear term, or a curve in the parents.
 *
 * @param powers the terms that P may use
 * @param means the terms that b may use
 * @param residuals of the gradient, in units of the conditional's deviation
 */
record NormalConditional(
        List<Term> powers,
        List<Term> means,
        LinearPredictor precision,
        LinearPredictor weightedMean,
        double[] residuals,
        double loss)
        implements Serializable {
    /** A block must cut the loss to this share. Powers extrapolate far, so a small gain does not earn them a place. */
    private static final double GAIN = 0.7;
    /** A loss that is down to the rounding of a gradient by differences. */
    private static final double EXACT = 1e-9;
    /** Below this loss a curved centre is left to the corrections, which are cheaper to search. */
    private static final double CURVED = 0.1;
    /** Past this many parents the search would take longer than the rest of the fit, and the corrections must do. */
    private static final int MOST_PARENTS = 64;

    /** A log scale with a smaller deviation is five of them from a third of its usual value, so it has no neck to speak of. */
    private static final double WIDE = 0.2;

    /** The penalty on the bumps' coefficients. They overlap so far that without it they cancel in millions, and diverge past the draws. */
    private static final double RIDGE = 1e-8;

    /** One coordinate's data. {@code deviations} are each coordinate's before it was standardised, and polynomials are in its {@code bounded} factor.
     * The fit must reach a limit as each scale in {@code settling} nears its bound. A loss under the {@code tolerance} needs no correction. */
    record Data(
            TermValues point,
            int coordinate,
            int[] parents,
            double[] slopes,
            double[] weights,
            double[] deviations,
            Factor[] bounded,
            TermValues draws,
            Set<Integer> settling,
            double tolerance) {

        /** The same, with no power that grows as this scale nears its bound. */
        Data settlingIn(int scale) {
            Set<Integer> more = new HashSet<>(settling);
            more.add(scale);
            return new Data(point, coordinate, parents, slopes, weights, deviations, bounded, draws, more, tolerance);
        }

        Data withSlopes(double[] other) {
            return new Data(
                    point, coordinate, parents, other, weights, deviations, bounded, draws, settling, tolerance);
        }

        /** 1 if a scale nears its bound as its coordinate falls, as a logarithm does unless its skew says otherwise; or -1. */
        double side(int scale) {
            return Math.signum(bounded[scale].parameter());
        }

        /** Whether this is a power that grows without limit as a scale nears its bound, and the scale is wide enough to go there. */
        boolean diverges(Factor factor) {
            return factor.kind() == Factor.Kind.POWER
                    && deviations[factor.coordinate()] > WIDE
                    && factor.parameter() * side(factor.coordinate()) < 0;
        }

        Factor power(int scale, int exponent) {
            Factor power = new Factor(scale, Factor.Kind.POWER, exponent * deviations[scale]);
            return settling.contains(scale) && diverges(power)
                    ? new Factor(scale, Factor.Kind.SETTLING_POWER, power.parameter())
                    : power;
        }

        /** The values at the points that have some weight, or at all if hardly any has. */
        double[] counted(double[] values) {
            int[] rows = Points.where(values.length, i -> weights[i] > 0.005);
            return rows.length < 16 ? values : Points.gather(values, rows);
        }

        /** The factor in which a centre is first taken to be linear. */
        Factor straight(int parent) {
            return bounded[parent].kind() == Factor.Kind.BOX_COX
                    ? bounded[parent]
                    : new Factor(parent, Factor.Kind.LINEAR, 0);
        }

        Term term(int parent) {
            return Term.ONE.times(bounded[parent]);
        }
    }

    private record Block(List<Term> powers, List<Term> means) {}

    /** @param like the terms of a coordinate with the same kind of parents, with the loss that they gave there; or null */
    static NormalConditional fit(Data data, NormalConditional like) {
        List<Term> linear = Stream.concat(
                        Stream.of(Term.ONE),
                        Arrays.stream(data.parents).mapToObj(k -> Term.ONE.times(data.straight(k))))
                .toList();
        // Large gradients come from where the conditional is narrow, and would otherwise decide the first fit.
        double[] start = ScoreRegression.robust(data.weights, data.slopes, ScoreRegression.outlying(data.slopes));
        NormalConditional plain = solve(data, new Block(List.of(Term.ONE), linear), start, 2);
        NormalConditional best = plain;
        if (like != null && like.means.size() > linear.size()) {
            NormalConditional same = solve(data, new Block(like.powers, like.means), start, 3);
            best = same.loss < GAIN * best.loss ? same : best;
        }
        NormalConditional safe = best.explodes(plain) ? plain : best;
        boolean searched = like != null
                && best.loss < 2 * like.loss
                && (best.loss < CURVED || data.parents.length >= ResidualFit.MANY_PARENTS);
        for (int step = 0; step < 8 && !searched && best.loss > EXACT && data.parents.length <= MOST_PARENTS; step++) {
            NormalConditional next = best.extended(data, start);
            searched = !(next.loss < GAIN * best.loss);
            best = searched ? best : next;
            safe = best.explodes(plain) ? safe : best;
        }
        return safe;
    }

    /** Whether a power goes wild at a point where the plain fit does not. The loss forgives that, and the search may pass through it. */
    private boolean explodes(NormalConditional plain) {
        return IntStream.range(0, residuals.length)
                .anyMatch(i -> Math.abs(residuals[i]) > 5 + 5 * Math.abs(plain.residuals[i]));
    }

    /** One that is known already, so that only its corrections are fitted. */
    static NormalConditional given(double precision, LinearPredictor weightedMean) {
        return new NormalConditional(
                List.of(),
                List.of(),
                new LinearPredictor(List.of(Term.ONE), new double[] {precision}),
                weightedMean,
                null,
                0);
    }

    /** One weighted regression on these terms. */
    static NormalConditional regressed(Data data, List<Term> powers, List<Term> means, double[] weights) {
        return solve(data, new Block(powers, means), weights, 1);
    }

    /** With its residuals on these data. */
    NormalConditional on(Data data) {
        return new NormalConditional(
                powers, means, precision, weightedMean, residuals(data, precision, weightedMean), loss);
    }

    /** Its terms and its loss, for a later fit to start from. */
    NormalConditional form() {
        return new NormalConditional(powers, means, null, null, null, loss);
    }

    /** A normal about zero with the median of this one's precisions, so that losses under the two are in like units. */
    NormalConditional withoutParents(Data data) {
        double[] typical = {WeightedQuantiles.of(precision.at(data.point)).median()};
        return new NormalConditional(
                List.of(Term.ONE),
                List.of(),
                new LinearPredictor(List.of(Term.ONE), typical),
                LinearPredictor.ZERO,
                residuals,
                loss);
    }

    /** The same terms for other parents. */
    NormalConditional renamed(int[] from, Data to) {
        return withFactors(factor -> {
            int was = factor.coordinate();
            int now = to.parents[Arrays.binarySearch(from, was)];
            double parameter = factor.isPower()
                    ? Math.rint(factor.parameter() / to.deviations[was]) * to.deviations[now]
                    : factor.parameter();
            return factor.equals(to.straight(was)) ? to.straight(now) : new Factor(now, factor.kind(), parameter);
        });
    }

    /** The same terms, with the powers levelled off that these data do not let grow. */
    NormalConditional settled(Data data) {
        return withFactors(factor -> data.settling.contains(factor.coordinate()) && data.diverges(factor)
                ? new Factor(factor.coordinate(), Factor.Kind.SETTLING_POWER, factor.parameter())
                : factor);
    }

    private NormalConditional withFactors(UnaryOperator<Factor> change) {
        UnaryOperator<List<Term>> changed = terms -> Tabulate.list(
                terms, term -> term.factors().stream().map(change).reduce(Term.ONE, Term::times, (one, other) -> one));
        return new NormalConditional(changed.apply(powers), changed.apply(means), null, null, null, loss);
    }

    private double[] weights(Data data) {
        double[] weights = ScoreRegression.robust(data.weights, residuals, ScoreRegression.outlying(residuals));
        double[] p = precision.at(data.point);
        Arrays.setAll(weights, i -> weights[i] / p[i]);
        return weights;
    }

    /** With the best further block. The two most promising, by one regression each, are fitted in full. */
    private NormalConditional extended(Data data, double[] start) {
        double[] weights = powers.size() == 1 ? start : weights(data);
        List<Integer> strongest = ScoreRegression.screen(
                Arrays.stream(data.parents).boxed().toList(),
                k -> data.point.of(data.term(k)),
                data.point.of(Term.ONE),
                weightedMean.at(data.point),
                weights,
                8);
        // The trials hold the weaker parents' straight terms where they are.
        Predicate<Term> held = term -> term.degree() == 1
                && term.factors().get(0).kind() == Factor.Kind.LINEAR
                && !strongest.contains(term.factors().get(0).coordinate());
        double[] rest = data.slopes.clone();
        for (int k = 0; k < weightedMean.terms().size(); k++) {
            if (held.test(weightedMean.terms().get(k))) {
                LowerTriangular.addScaled(
                        data.point.of(weightedMean.terms().get(k)),
                        -weightedMean.coefficients()[k],
                        rest);
            }
        }
        Map<Block, Double> squares = new LinkedHashMap<>();
        for (Block block : candidates(data, weights, strongest)) {
            Block joined = new Block(
                    Stream.concat(powers.stream(), block.powers.stream())
                            .distinct()
                            .toList(),
                    Stream.concat(means.stream(), block.means.stream())
                            .distinct()
                            .toList());
            if (joined.means.size() > means.size()
                    && 4 * (joined.means.size() + joined.powers.size()) < weights.length) {
                Block trial = new Block(
                        joined.powers,
                        joined.means.stream().filter(held.negate()).toList());
                squares.put(joined, regression(data, rest, trial, weights).residualSquares());
            }
        }
        return squares.keySet().stream()
                .sorted(Comparator.comparing(squares::get))
                .limit(data.parents.length > 16 ? 1 : 2)
                .map(block -> solve(data, block, weights, 3))
                .min(Comparator.comparingDouble(NormalConditional::loss))
                .orElse(this);
    }

    private List<Block> candidates(Data data, double[] weights, List<Integer> strongest) {
        double[] p = precision.at(data.point);
        double[] misfit = new double[p.length];
        Arrays.setAll(misfit, i -> residuals[i] * Math.sqrt(p[i]));
        double[] fitted = data.slopes.clone();
        LowerTriangular.addScaled(misfit, -1, fitted);
        List<Integer> parents = Arrays.stream(data.parents).boxed().toList();
        Function<Integer, double[]> values = k -> data.point.of(data.term(k));
        double[] ones = data.point.of(Term.ONE);

        List<Block> blocks = new ArrayList<>();
        // A log scale varies by a few units at most.
        for (int k : ScoreRegression.screen(
                parents.stream().filter(k -> data.deviations[k] < 6).toList(), values, fitted, misfit, weights, 4)) {
            for (Term base : powers) {
                boolean free =
                        base.degree() < 3 && base.factors().stream().noneMatch(factor -> factor.coordinate() == k);
                for (int exponent : free ? new int[] {-2, -1, 1, 2} : new int[0]) {
                    Term power = base.times(data.power(k, exponent));
                    Stream<Term> linear = strongest.stream()
                            .filter(j -> power.factors().stream().noneMatch(factor -> factor.coordinate() == j))
                            .map(j -> power.times(data.straight(j)));
                    blocks.add(new Block(
                            List.of(power),
                            Stream.concat(Stream.of(power), linear).toList()));
                }
            }
        }
        if (loss > CURVED && !parents.isEmpty()) {
            List<Term> pairs = parents.stream()
                    .flatMap(j -> parents.stream()
                            .filter(k -> k <= j)
                            .map(k -> Term.ONE.times(data.straight(j)).times(data.straight(k))))
                    .filter(term -> !means.contains(term))
                    .toList();
            blocks.add(new Block(List.of(), ScoreRegression.screen(pairs, data.point::of, ones, misfit, weights, 6)));
            for (int k : parents.size() <= 6 ? parents : List.<Integer>of()) {
                blocks.add(new Block(
                        List.of(),
                        IntStream.rangeClosed(-9, 9)
                                .mapToObj(c -> Term.ONE.times(new Factor(k, Factor.Kind.BUMP, c / 2.0)))
                                .toList()));
            }
        }
        return blocks;
    }

    private static StepwiseRegression regression(Data data, double[] response, Block block, double[] weights) {
        double[] opposite = new double[weights.length];
        LowerTriangular.addScaled(data.point.coordinate(data.coordinate), -1, opposite);
        List<double[]> columns = new ArrayList<>();
        block.powers.forEach(term -> columns.add(TermValues.product(opposite, data.point.of(term))));
        block.means.forEach(term -> columns.add(data.point.of(term)));
        double[][] products = ScoreRegression.products(columns, response, weights);
        double ridge = RIDGE * StatUtils.sum(weights);
        for (int k = 0; k < block.means.size(); k++) {
            boolean bump = block.means.get(k).degree() == 1
                    && block.means.get(k).factors().get(0).kind() == Factor.Kind.BUMP;
            products[block.powers.size() + k][block.powers.size() + k] += bump ? ridge : 0;
        }
        StepwiseRegression regression = new StepwiseRegression(products);
        IntStream.range(0, columns.size()).forEach(regression::include);
        return regression;
    }

    /** Reweighted least squares, in which each point counts by its conditional variance. The loss allows for the terms' number. */
    private static NormalConditional solve(Data data, Block block, double[] first, int rounds) {
        NormalConditional fit = null;
        for (int round = 0; round < rounds; round++) {
            StepwiseRegression regression =
                    regression(data, data.slopes, block, fit == null ? first : fit.weights(data));
            int count = block.powers.size();
            prune(regression, count, count + block.means.size(), first.length);
            LinearPredictor precision = LinearPredictor.of(block.powers, regression.coefficients(0, count));
            precision =
                    precision.terms().isEmpty() ? new LinearPredictor(List.of(Term.ONE), new double[] {1}) : precision;
            LinearPredictor mean =
                    LinearPredictor.of(block.means, regression.coefficients(count, count + block.means.size()));
            double[] residuals = residuals(data, precision, mean);
            fit = new NormalConditional(
                    block.powers,
                    block.means,
                    precision,
                    mean,
                    residuals,
                    ScoreRegression.loss(data.weights, residuals, 2)
                            / Math.pow(
                                    1
                                            - (count + block.means.size())
                                                    / (residuals.length + 1.0 + count + block.means.size()),
                                    3));
        }
        return fit;
    }

    private static double[] residuals(Data data, LinearPredictor precision, LinearPredictor weightedMean) {
        double[] p = precision.at(data.point);
        double[] residuals = weightedMean.at(data.point);
        double[] u = data.point.coordinate(data.coordinate);
        for (int i = 0; i < p.length; i++) {
            residuals[i] = (data.slopes[i] - residuals[i] + p[i] * u[i]) / Math.sqrt(p[i]);
        }
        return residuals;
    }

    /** Drops the terms that are within the noise, and those that would let the precision go negative. */
    private static void prune(StepwiseRegression regression, int powers, int columns, int points) {
        double price = 2 * regression.residualSquares() / points + 1e-12;
        for (boolean changed = true; changed; ) {
            changed = false;
            for (int k = columns - 1; k >= 0; k--) {
                if (regression.has(k)
                        && (regression.change(k) < price || k < powers && regression.coefficient(k) < 0)) {
                    regression.exclude(k);
                    changed = true;
                }
            }
        }
    }
}
