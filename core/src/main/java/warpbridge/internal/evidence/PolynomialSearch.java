package warpbridge.internal.evidence;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;

/**
 * Regresses a value on products of some variables. Each round offers the products that best match the residuals, as MARS does
 * (Friedman, 1991), and orders all that are on offer by forward selection. Held-out rows say where to stop.
 */
final class PolynomialSearch {
    /**
     * What a search may spend, and when it is content.
     *
     * @param work multiplications in the cross products of all rounds
     * @param enough a residual variance that is not worth lowering
     */
    record Effort(double work, double enough) {}

    /** The rows are cut into this many runs, of which every fifth is held out. Runs keep a chain's neighbours together. */
    private static final int RUNS = 40;

    /** Rows that are needed for each term. Nearer to 1, the noise of a regression grows as 1 / (rows - terms). */
    private static final double ROWS_A_TERM = 1.2;

    /** Bounds the driver's memory: the cross products take 25 MB. */
    private static final int MOST_TERMS = 2500;

    /** These three bound the time of looking for candidates: the terms that are multiplied, the rows that are matched times the seeds, and the degree. */
    private static final int MOST_PARENTS = 150;

    private static final int MATCHED_VALUES = 600_000;
    private static final int HIGHEST_DEGREE = 8;

    /** A round that leaves more than the first share of the variance lets the next variables in. Two that leave the second end the search. */
    private static final double QUICK = 0.7;

    private static final double SLOW = 0.85;

    /** Offered in a round, or half as many as there are terms. */
    private static final int FEWEST_CANDIDATES = 120;

    /** A term of which the others leave less than this share of the squares is lost in rounding. */
    private static final double COLLINEAR = 1e-9;

    private final Points training;
    private final Points heldOut;
    private final int mostTerms;
    private double work;

    /** A polynomial, with the variance of its residuals on rows that it had not seen. */
    private record Found(Polynomial polynomial, double variance) {}

    private PolynomialSearch(Points rows) {
        training = rows.select(i -> !isHeldOut(i, rows.size()));
        heldOut = rows.select(i -> isHeldOut(i, rows.size()));
        mostTerms = (int) Math.max(1, Math.min(MOST_TERMS, training.size() / ROWS_A_TERM));
    }

    private static boolean isHeldOut(int row, int rows) {
        return (long) row * RUNS / rows % 5 == 4;
    }

    /**
     * @param rows ten or more, with variables of about unit scale as their coordinates and the value as their log q
     * @param tiers of variables, each of which comes in when those before it have little more to give. All products of two of the first are
     *     offered, if the rows and the work allow
     */
    static PolynomialFit run(Points rows, List<int[]> tiers, Effort effort) {
        double mean = StatUtils.mean(rows.logQ());
        Points centred = rows.with(rows.x(), Tabulate.doubles(rows.logQ(), value -> value - mean));
        Found found = new PolynomialSearch(centred).search(tiers, effort);
        List<List<Integer>> terms = found.polynomial.terms();
        ForwardPath all = new ForwardPath(terms, crossProducts(terms, centred), terms.size());
        Polynomial fitted = all.polynomial(all.size());
        RandomGenerator random = new SplittableRandom(1);
        double unit = Math.sqrt(StatUtils.mean(rows.weights()));
        return new PolynomialFit(
                fitted.plus(mean),
                found.variance,
                Tabulate.list(
                        PolynomialFit.PROBES,
                        k -> all.solved(Tabulate.doubles(all.size(), t -> unit * random.nextGaussian()))),
                (double) all.size() / rows.size());
    }

    private Found search(List<int[]> tiers, Effort effort) {
        List<List<Integer>> seeds = new ArrayList<>();
        Found best = select(List.of(List.of()));
        for (int tier = 0; tier < tiers.size() && best.variance > effort.enough; tier++) {
            IntStream.of(tiers.get(tier)).forEach(v -> seeds.addAll(List.of(List.of(v), List.of(v, v))));
            best = better(
                    best,
                    seeds,
                    tier > 0
                            ? List.of()
                            : IntStream.of(tiers.get(0))
                                    .boxed()
                                    .flatMap(v -> Stream.of(Collections.nCopies(3, v), Collections.nCopies(4, v)))
                                    .toList());
            // A sparse polynomial shows itself in a round or two, and is then far cheaper than a dense one.
            best = grown(best, seeds, new Effort(effort.work / 2, effort.enough), QUICK, 1);
            List<List<Integer>> pairs = tier == 0 ? pairs(tiers.get(0)) : List.of();
            if (best.variance > effort.enough
                    && !pairs.isEmpty()
                    && pairs.size() + seeds.size() < mostTerms
                    && Math.pow(pairs.size(), 2) / 2 * training.size() < effort.work) {
                best = grown(better(best, seeds, pairs), seeds, new Effort(effort.work / 2, effort.enough), QUICK, 1);
            }
        }
        return grown(best, seeds, effort, SLOW, 2);
    }

    private static List<List<Integer>> pairs(int[] variables) {
        List<List<Integer>> pairs = new ArrayList<>();
        for (int a = 0; a < variables.length; a++) {
            for (int b = 0; b < a; b++) {
                pairs.add(Polynomial.times(List.of(variables[a]), List.of(variables[b])));
            }
        }
        return pairs;
    }

    /** Rounds of new candidates, until so many in a row leave more than this share of the variance. */
    private Found grown(Found start, List<List<Integer>> seeds, Effort effort, double share, int patience) {
        Found best = start;
        for (int idle = 0; idle < patience && best.variance > effort.enough && work < effort.work; ) {
            int count = (1 + idle)
                    * Math.max(FEWEST_CANDIDATES, best.polynomial.terms().size() / 2);
            Found next = better(
                    best,
                    seeds,
                    Stream.concat(
                                    candidates(best.polynomial, seeds, count).stream(),
                                    relatives(best.polynomial).limit(2L * count))
                            .toList());
            idle = next.variance < share * best.variance ? 0 : idle + 1;
            best = next;
        }
        return best;
    }

    /** The factors of the leading terms, and their variables' powers. A term that stands in for one of these hides it from the residuals. */
    private static Stream<List<Integer>> relatives(Polynomial fitted) {
        Set<List<Integer>> known = Set.copyOf(fitted.terms());
        return fitted.terms().stream()
                .filter(term -> term.size() > 2)
                .flatMap(term -> term.stream().distinct().flatMap(variable -> {
                    List<Integer> rest = new ArrayList<>(term);
                    rest.remove(variable);
                    return Stream.of(rest, Collections.nCopies(3, variable), Collections.nCopies(4, variable));
                }))
                .distinct()
                .filter(term -> !known.contains(term));
    }

    private Found better(Found best, List<List<Integer>> seeds, List<List<Integer>> offered) {
        Found next = select(Stream.of(best.polynomial.terms(), seeds, offered)
                .flatMap(List::stream)
                .distinct()
                .toList());
        return next.variance < best.variance ? next : best;
    }

    /** The best start of the forward path through these terms, of which the first is the constant. */
    private Found select(List<List<Integer>> terms) {
        work += Math.pow(terms.size(), 2) / 2 * (training.size() + heldOut.size() + Math.min(terms.size(), mostTerms));
        ForwardPath path = new ForwardPath(terms, crossProducts(terms, training), mostTerms);
        List<Integer> sizes = IntStream.iterate(path.size(), size -> size > 0, size -> size * 9 / 10)
                .boxed()
                .toList();
        double[][] values = Polynomial.values(Tabulate.list(sizes, path::polynomial), heldOut.x());
        Found best = null;
        for (int k = sizes.size() - 1; k >= 0; k--) {
            double[] fitted = values[k];
            double variance =
                    Tabulate.sum(fitted.length, i -> heldOut.weights()[i] * Math.pow(fitted[i] - heldOut.logQ()[i], 2))
                            / StatUtils.sum(heldOut.weights());
            if (best == null || variance < 0.99 * best.variance) {
                best = new Found(path.polynomial(sizes.get(k)), variance);
            }
        }
        return best;
    }

    /** The new products of a term and a seed, which is a variable or its square, that match the residuals best. The score is robust to unequal variances, so that no single row decides it. */
    private List<List<Integer>> candidates(Polynomial fitted, List<List<Integer>> seeds, int count) {
        Points rows = training.thinned(MATCHED_VALUES / seeds.size());
        Set<List<Integer>> distinct = new LinkedHashSet<>(seeds);
        fitted.terms().stream()
                .filter(term -> term.size() < HIGHEST_DEGREE)
                .limit(MOST_PARENTS)
                .forEach(distinct::add);
        List<List<Integer>> parents = List.copyOf(distinct);
        double[][] matches = LowerTriangular.zero(parents.size());
        double[][] norms = LowerTriangular.zero(parents.size());
        for (Points slice : rows.slices()) {
            double[] values = fitted.at(slice.x());
            double[][] columns = Polynomial.columns(parents, slice.x());
            double[] residuals =
                    Tabulate.doubles(values.length, i -> slice.weights()[i] * (slice.logQ()[i] - values[i]));
            add(columns, residuals, matches);
            add(
                    Tabulate.rows(columns.length, t -> Tabulate.doubles(columns[t], x -> x * x)),
                    Tabulate.doubles(residuals, r -> r * r),
                    norms);
        }
        work += Math.pow(parents.size(), 2) * rows.size();
        int width = seeds.size();
        double[] scores = Tabulate.doubles(
                parents.size() * width,
                at -> at % width > at / width
                        ? 0
                        : Math.pow(matches[at / width][at % width], 2)
                                / (norms[at / width][at % width] + Double.MIN_NORMAL));
        double[] sorted = scores.clone();
        Arrays.sort(sorted);
        // A product can be reached from several parents, so more are looked at than are wanted.
        double lowest = sorted[Math.max(0, sorted.length - 8 * count)];
        Set<List<Integer>> known = new HashSet<>(fitted.terms());
        known.addAll(seeds);
        return IntStream.of(Points.where(scores.length, at -> scores[at] >= lowest && scores[at] > 0))
                .boxed()
                .sorted(Comparator.comparingDouble(at -> -scores[at]))
                .map(at -> Polynomial.times(parents.get(at / width), seeds.get(at % width)))
                .filter(known::add)
                .limit(count)
                .toList();
    }

    /** Of the terms, and last the value. */
    private static double[][] crossProducts(List<List<Integer>> terms, Points rows) {
        double[][] products = LowerTriangular.zero(terms.size() + 1);
        for (Points slice : rows.slices()) {
            double[][] columns = Arrays.copyOf(Polynomial.columns(terms, slice.x()), terms.size() + 1);
            columns[terms.size()] = slice.logQ();
            add(columns, slice.weights(), products);
        }
        return products;
    }

    private static void add(double[][] columns, double[] weights, double[][] products) {
        Kernels.best()
                .moments(
                        columns,
                        weights.length,
                        weights,
                        new double[columns.length],
                        new double[columns.length],
                        products);
    }

    /** Forward selection as a Cholesky factorisation, whose pivot is always the term that lowers the residual squares most. */
    private static final class ForwardPath {
        private final List<List<Integer>> terms;
        private final List<Integer> order = new ArrayList<>();
        private final List<double[]> factor = new ArrayList<>();

        ForwardPath(List<List<Integer>> terms, double[][] products, int most) {
            this.terms = terms;
            int value = terms.size();
            double[] squares = Tabulate.doubles(value, t -> products[t][t]);
            double[] matches = products[value].clone();
            for (int next = 0; next >= 0 && order.size() < most; ) {
                int pivot = next;
                double[] column = Tabulate.doubles(value + 1, t -> products[Math.max(t, pivot)][Math.min(t, pivot)]);
                for (double[] earlier : factor) {
                    LowerTriangular.addScaled(earlier, -earlier[pivot], column);
                }
                double root = Math.sqrt(column[pivot]);
                Arrays.setAll(column, t -> column[t] / root);
                order.add(pivot);
                factor.add(column);
                LowerTriangular.addScaled(column, -column[value], matches);
                next = -1;
                double gain = COLLINEAR * COLLINEAR * products[value][value];
                for (int t = 0; t < value; t++) {
                    squares[t] -= column[t] * column[t];
                    if (squares[t] > COLLINEAR * products[t][t] && matches[t] * matches[t] > gain * squares[t]) {
                        gain = matches[t] * matches[t] / squares[t];
                        next = t;
                    }
                }
            }
        }

        int size() {
            return order.size();
        }

        /** The least squares fit of the first terms. */
        Polynomial polynomial(int size) {
            return solved(Tabulate.doubles(size, k -> factor.get(k)[terms.size()]));
        }

        /** The polynomial whose coefficients b solve L' b = v. */
        Polynomial solved(double[] v) {
            int size = v.length;
            double[] coefficients = new double[size];
            int[] pivots = Tabulate.ints(size, order::get);
            for (int k = size - 1; k >= 0; k--) {
                double[] column = factor.get(k);
                double rest = v[k];
                for (int later = k + 1; later < size; later++) {
                    rest -= column[pivots[later]] * coefficients[later];
                }
                coefficients[k] = rest / column[pivots[k]];
            }
            return new Polynomial(Tabulate.list(size, k -> terms.get(pivots[k])), coefficients);
        }
    }
}
