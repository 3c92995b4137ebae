package warpbridge.internal.multistate;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Job;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.run.InputException;

/**
 * Means in any state, by MBAR's weights: E_k A = sum r_k A / sum r_k (Shirts and Chodera, 2008, equation 15). To first order one misses
 * by sum r_k (A - E_k A) / sum r_k, plus sum_j d_j times the miss of log c_j, where d_j = sum r_j r_k (A - E_k A) / sum r_k.
 */
public final class Expectations {
    /** An estimate. One that no draw bears on is NaN. */
    public record Figure(double estimate, double standardError) {}

    /** A column's mean in each state. */
    public record Observable(String name, List<Figure> states) {}

    /** @param freeEnergies in each bin, less that in the lowest, in units of kT */
    public record Profile(String coordinate, int state, double[] edges, List<Figure> freeEnergies) {}

    /** What was not asked for is null. Enthalpy and entropy are each state's less the first's, in units of kT and of k. */
    public record Result(
            List<Observable> expectations, List<Figure> enthalpy, List<Figure> entropy, Profile freeEnergyProfile) {}

    /** The mean in a state of a column of the rows, or with bounds of the indicator that it lies between them. Column -1 is -log q. */
    private record Mean(int state, int column, double low, double high) implements Serializable {
        Mean(int state, int column) {
            this(state, column, Double.NaN, Double.NaN);
        }

        double at(Ladder ladder, StateRows rows, int row) {
            if (column < 0) {
                return ladder.isTempered()
                        ? ladder.label(state) == 0 ? 0 : -ladder.label(state) * rows.values[0][row]
                        : -rows.values[state][row];
            }
            double value = rows.values[column][row];
            return Double.isNaN(low) ? value : value >= low && value < high ? 1 : 0;
        }
    }

    private final int states;
    private final double[] means;
    private final Influences influences;

    /** Two passes: the second is centred on the means of the first. */
    private Expectations(Partitioned<ArrayList<StateRows>> rows, MbarSolution solution, List<Mean> wanted) {
        Ladder ladder = solution.equations.ladder;
        states = ladder.states();
        double[] total = Stream.of(rows.aggregate(new Pass(ladder, 1, solution.logConstants(), wanted, null)).batches)
                .flatMap(Stream::of)
                .reduce(null, Influences::plus);
        means = Tabulate.doubles(wanted.size(), m -> total[states + m] / total[wanted.get(m).state]);
        Sums sums = rows.aggregate(new Pass(ladder, ladder.slots(), solution.logConstants(), wanted, means));
        double[][] toRatios = solution.equations.toRatios();
        influences = new Influences(ladder, sums.batches, centred -> {
            double[] ratios = Tabulate.doubles(toRatios, row -> LowerTriangular.dot(row, centred, states));
            return Tabulate.doubles(
                    states + means.length,
                    k -> k < states
                            ? ratios[k]
                            : (centred[k] + LowerTriangular.dot(sums.slopes[k - states], ratios, states))
                                    / total[wanted.get(k - states).state]);
        });
    }

    public static Result of(Partitioned<ArrayList<StateRows>> rows, MbarSolution solution, StateColumns columns) {
        Ladder ladder = solution.equations.ladder;
        Averaging averaging = columns.averaging();
        int states = ladder.states();
        List<Mean> wanted = new ArrayList<>();
        averaging
                .observables()
                .forEach(name ->
                        IntStream.range(0, states).forEach(k -> wanted.add(new Mean(k, columns.valueOf(name)))));
        int energies = wanted.size();
        IntStream.range(0, averaging.entropy() ? states : 0).forEach(k -> wanted.add(new Mean(k, -1)));
        int bins = wanted.size();
        Averaging.Profile along = averaging.profile();
        int state = along == null ? 0 : stateOf(along, ladder);
        double[] edges = along == null ? new double[1] : edges(rows, columns.valueOf(along.coordinate()), along);
        IntStream.range(1, edges.length)
                .forEach(b -> wanted.add(new Mean(
                        state,
                        columns.valueOf(along.coordinate()),
                        edges[b - 1],
                        b + 1 < edges.length ? edges[b] : Math.nextUp(edges[b]))));
        Expectations found = new Expectations(rows, solution, wanted);
        return new Result(
                energies == 0
                        ? null
                        : Tabulate.list(
                                energies / states,
                                o -> new Observable(
                                        averaging.observables().get(o),
                                        Tabulate.list(states, k -> found.mean(o * states + k)))),
                averaging.entropy() ? Tabulate.list(states, k -> found.change(energies, k, 0, 0)) : null,
                averaging.entropy()
                        ? Tabulate.list(states, k -> found.change(energies, k, 1, solution.logRatio(k, 0)))
                        : null,
                along == null ? null : new Profile(along.coordinate(), state + 1, edges, found.freeEnergies(bins)));
    }

    private static int stateOf(Averaging.Profile profile, Ladder ladder) {
        if (profile.state() < 0 || profile.state() > ladder.states()) {
            throw new InputException(
                    "--in-state",
                    "there is no state " + profile.state(),
                    "Give one from 1 to " + ladder.states() + ".");
        }
        int[] unsampled = Points.where(ladder.states(), k -> !ladder.isSampled(k));
        return profile.state() > 0
                ? profile.state() - 1
                : unsampled.length == 1 ? unsampled[0] : ladder.isTempered() ? ladder.states() - 1 : 0;
    }

    private static double[] edges(Partitioned<ArrayList<StateRows>> rows, int column, Averaging.Profile profile) {
        Job.Step<double[], double[]> wider =
                (one, other) -> new double[] {Math.min(one[0], other[0]), Math.max(one[1], other[1])};
        double[] range = Double.isNaN(profile.low())
                ? rows.aggregate(new Job.Of<ArrayList<StateRows>, double[]>(
                        () -> new double[] {Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY},
                        (known, block) -> block.stream()
                                .map(own -> new double[] {
                                    StatUtils.min(own.values[column]), StatUtils.max(own.values[column])
                                })
                                .reduce(known, wider::apply),
                        wider))
                : new double[] {profile.low(), profile.high()};
        return Tabulate.doubles(
                profile.bins() + 1,
                b -> b == profile.bins() ? range[1] : range[0] + (range[1] - range[0]) * b / profile.bins());
    }

    private Figure figure(double estimate, ToDoubleFunction<double[]> influence) {
        return Double.isFinite(estimate)
                ? new Figure(estimate, influences.variance(influence).standardError())
                : new Figure(Double.NaN, Double.NaN);
    }

    private Figure mean(int m) {
        return figure(means[m], influence -> influence[states + m]);
    }

    /** A state's mean less the first state's, plus a multiple of its log ratio: S = H - F, and F = -log c. */
    private Figure change(int first, int state, int multiple, double logRatio) {
        return figure(
                means[first + state] - means[first] + logRatio,
                influence ->
                        influence[states + first + state] - influence[states + first] + multiple * influence[state]);
    }

    /** From the bins' probabilities, which are the last means. */
    private List<Figure> freeEnergies(int first) {
        int lowest = IntStream.range(first, means.length)
                .boxed()
                .max(Comparator.comparingDouble(m -> means[m]))
                .orElseThrow();
        return Tabulate.list(
                means.length - first,
                b -> figure(
                        Math.log(means[lowest] / means[first + b]),
                        influence -> influence[states + lowest] / means[lowest]
                                - influence[states + first + b] / means[first + b]));
    }

    /**
     * @param batches the sums of each r_k, of each mean's r_k (A - its centre), and of the weights
     * @param slopes for each mean, the sums of r_j r_k (A - its centre) over the states j with draws
     */
    private record Sums(double[][][] batches, double[][] slopes) implements Serializable {}

    /** @param centres null in the first pass, which needs no slopes */
    private record Pass(Ladder ladder, int slots, double[] logConstants, List<Mean> wanted, double[] centres)
            implements Job<ArrayList<StateRows>, Sums> {
        @Override
        public Sums zero() {
            return new Sums(
                    new double[ladder.firstSeries(ladder.states())][slots][],
                    new double[wanted.size()][ladder.states()]);
        }

        @Override
        public Sums add(Sums sums, ArrayList<StateRows> block) {
            block.forEach(rows -> add(sums, rows));
            return sums;
        }

        private void add(Sums sums, StateRows rows) {
            int states = ladder.states();
            int own = ladder.state(rows);
            double[][] series = sums.batches[ladder.series(own, rows.chain)];
            int[] slotOf = ladder.slots(own, rows.times, slots);
            Shares shares = new Shares(ladder, logConstants, rows);
            for (int from = 0; from < rows.size(); from += Points.SLICE) {
                int n = shares.fill(from, Points.filled(states, 0));
                for (int i = 0; i < n; i++) {
                    double weight = ladder.scale(own) * rows.weight(from + i);
                    double[] r = Points.point(shares.values, i);
                    double[] terms = Arrays.copyOf(r, states + wanted.size() + 1);
                    Arrays.setAll(r, j -> ladder.isSampled(j) ? r[j] : 0);
                    for (int m = 0; m < wanted.size(); m++) {
                        double share = terms[wanted.get(m).state];
                        terms[states + m] = share == 0
                                ? 0
                                : share
                                        * (wanted.get(m).at(ladder, rows, from + i)
                                                - (centres == null ? 0 : centres[m]));
                        if (centres != null && terms[states + m] != 0) {
                            LowerTriangular.addScaled(r, weight * terms[states + m], sums.slopes[m]);
                        }
                    }
                    terms[terms.length - 1] = 1;
                    series[slotOf[from + i]] =
                            series[slotOf[from + i]] == null ? new double[terms.length] : series[slotOf[from + i]];
                    LowerTriangular.addScaled(terms, weight, series[slotOf[from + i]]);
                }
            }
        }

        @Override
        public Sums merge(Sums left, Sums right) {
            Influences.merge(left.batches, right.batches);
            IntStream.range(0, wanted.size()).forEach(m -> Influences.plus(left.slopes[m], right.slopes[m]));
            return left;
        }
    }
}
