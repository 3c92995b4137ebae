package warpbridge.internal.multistate;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import warpbridge.internal.engine.Job;
import warpbridge.internal.engine.Partitioned;
import warpbridge.run.InputException;

/**
 * The states, counted from 0 in order of source or of beta, with the draws that each has. It also places each draw in a
 * series, which is some chains of one state, and in a slot of time that all the series share.
 */
public final class Ladder implements Serializable {
    /** Bounds the numbers that the batches of one pass hold, at 16 MB. */
    private static final int BATCH_VALUES = 1 << 21;

    private static final int MOST_SLOTS = 512;
    private static final int FEWEST_SLOTS = 16;
    /** Beyond this many series in all, the chains of a state share them. */
    private static final int MOST_SERIES = 256;

    /** No fixed ladder has more betas than the first figure with as few draws in most as the second. */
    private static final int MANY_BETAS = 20;

    private static final int FEW_DRAWS = 20;

    private final boolean tempered;
    private final double[] labels;
    private final Count[] counts;
    private final int[][] chains;
    private final int[] firstSeries;
    private final double start;
    private final double end;

    private Ladder(TreeMap<Double, Count> found, StateColumns columns) {
        tempered = columns.tempered();
        if (!tempered) {
            IntStream.rangeClosed(1, columns.width()).forEach(k -> found.putIfAbsent((double) k, new Count()));
        }
        labels = found.keySet().stream().mapToDouble(label -> label).toArray();
        counts = found.values().toArray(Count[]::new);
        chains = Arrays.stream(counts)
                .map(count -> count.chains.stream().mapToInt(chain -> chain).toArray())
                .toArray(int[][]::new);
        firstSeries = new int[labels.length + 1];
        for (int k = 0; k < labels.length; k++) {
            firstSeries[k + 1] = firstSeries[k] + Math.min(chains[k].length, Math.max(1, MOST_SERIES / labels.length));
        }
        start = Arrays.stream(counts).mapToDouble(count -> count.first).min().orElseThrow();
        end = Arrays.stream(counts).mapToDouble(count -> count.last).max().orElseThrow();
    }

    /** One pass. It is empty if a ladder that adapts has more betas than the limit. */
    public static Optional<Ladder> of(Partitioned<ArrayList<StateRows>> rows, StateColumns columns) {
        TreeMap<Double, Count> found = rows.aggregate(new Job.Of<>(TreeMap::new, Ladder::add, Ladder::merge));
        if (found.isEmpty()) {
            throw new InputException("--values", "no draw has a positive weight", "Check the weights.");
        } else if (columns.tempered() && found.size() == 1) {
            throw new InputException(
                    "--values",
                    "every row has beta " + StateColumns.show(found.firstKey()),
                    "Give the draws of all the powers, from 0 to 1.");
        } else if (found.size() > StateColumns.MOST_STATES && found.lastEntry().getValue().draws <= FEW_DRAWS) {
            throw StateColumns.tooMany("--values");
        }
        return found.size() > StateColumns.MOST_STATES ? Optional.empty() : Optional.of(new Ladder(found, columns));
    }

    public int states() {
        return labels.length;
    }

    public boolean isTempered() {
        return tempered;
    }

    /** A state's source, or its beta. */
    public double label(int state) {
        return labels[state];
    }

    public String name(int state) {
        return (tempered ? "beta " : "state ") + StateColumns.show(labels[state]);
    }

    public long draws(int state) {
        return counts[state].draws;
    }

    /** Whether there are many betas, of which most last for a step or hold only a few draws. The largest stays, unlike that of an annealed path. */
    public boolean adapts() {
        return tempered
                && states() > MANY_BETAS
                && draws(states() - 1) > FEW_DRAWS
                && 2
                                * Arrays.stream(counts)
                                        .filter(count -> count.first == count.last || count.draws <= FEW_DRAWS)
                                        .count()
                        > states();
    }

    /** Whether every row has a value in every state. */
    public boolean isComplete() {
        return Arrays.stream(counts).allMatch(count -> count.missing.isEmpty());
    }

    /** The share of a state's draws, by weight, that have a value in another. */
    public double computed(int state, int other) {
        return isSampled(state)
                ? Math.max(0, 1 - counts[state].missing.getOrDefault(other, 0.0) / counts[state].weight)
                : 0;
    }

    /** A chain counts once for each state that it visits. */
    public int chains() {
        return Arrays.stream(chains).mapToInt(own -> own.length).sum();
    }

    public int[] sampled() {
        return IntStream.range(0, states()).filter(this::isSampled).toArray();
    }

    public boolean isSampled(int state) {
        return counts[state].draws > 0;
    }

    /** The state's number of draws, less what unequal weights cost (Kish). It is 1 for a state with no draws. */
    double size(int state) {
        return isSampled(state) ? counts[state].weight * scale(state) : 1;
    }

    /** The factor that makes the state's weights sum to its size. */
    double scale(int state) {
        return counts[state].weight / counts[state].squares;
    }

    int state(StateRows rows) {
        return Arrays.binarySearch(labels, rows.label);
    }

    /** Sets {@code out[i]} to {@code shift} plus log q of a state less log q of the rows' own, at row {@code from + i}. */
    void logRatios(StateRows rows, int from, int n, int state, double shift, double[] out) {
        if (labels[state] == rows.label) {
            Arrays.fill(out, 0, n, shift);
        } else if (tempered) {
            double power = labels[state] - rows.label;
            double[] likelihood = rows.values[0];
            for (int i = 0; i < n; i++) {
                out[i] = power * likelihood[from + i] + shift;
            }
        } else {
            double[] other = rows.values[state];
            double[] own = rows.values[(int) rows.label - 1];
            for (int i = 0; i < n; i++) {
                out[i] = other[from + i] - own[from + i] + shift;
            }
        }
    }

    /** A state's series are those from its first up to the first of the next state. */
    int firstSeries(int state) {
        return firstSeries[state];
    }

    int series(int state, int chain) {
        int count = firstSeries[state + 1] - firstSeries[state];
        return firstSeries[state] + Arrays.binarySearch(chains[state], chain) % count;
    }

    /** The more slots, the better the variance of a short series is known. A slot may be empty. */
    public int slots() {
        long most = Arrays.stream(counts).mapToLong(count -> count.draws).max().orElseThrow();
        int affordable = Math.max(FEWEST_SLOTS, BATCH_VALUES / firstSeries[states()] / states());
        return (int) Math.min(most, Math.min(MOST_SLOTS, affordable));
    }

    /**
     * The slot of each time, for the draws of one state. States that run side by side share one clock, so that what
     * passes between them stays in nearby slots. A state that holds under half of the run, as when they are run or listed
     * one after another, is spread over all the slots.
     */
    int[] slots(int state, double[] times, int slots) {
        Count own = counts[state];
        boolean shared = own.last - own.first > (end - start) / 2;
        double origin = shared ? start : own.first;
        double scale = slots / Math.max(1, (shared ? end : own.last) - origin);
        int[] found = new int[times.length];
        for (int i = 0; i < found.length; i++) {
            found[i] = Math.min(slots - 1, (int) ((times[i] - origin) * scale));
        }
        return found;
    }

    private static final class Count implements Serializable {
        private final TreeSet<Integer> chains = new TreeSet<>();

        /** By state, the weight of the rows that have no value there. */
        private final TreeMap<Integer, Double> missing = new TreeMap<>();

        private long draws;
        private double weight;
        private double squares;
        private double first = Double.POSITIVE_INFINITY;
        private double last = Double.NEGATIVE_INFINITY;

        void add(StateRows rows) {
            chains.add(rows.chain);
            for (int k = 0; k < rows.values.length; k++) {
                double lacking = 0;
                for (int i = 0; i < rows.size(); i++) {
                    lacking += rows.values[k][i] == StateColumns.NOT_COMPUTED ? rows.weight(i) : 0;
                }
                if (lacking > 0) {
                    missing.merge(k, lacking, Double::sum);
                }
            }
            draws += rows.size();
            weight += rows.weights == null
                    ? rows.size()
                    : Arrays.stream(rows.weights).sum();
            squares += rows.weights == null
                    ? rows.size()
                    : Arrays.stream(rows.weights).map(w -> w * w).sum();
            first = Math.min(first, rows.times[0]);
            last = Math.max(last, rows.times[rows.size() - 1]);
        }

        Count merge(Count other) {
            chains.addAll(other.chains);
            other.missing.forEach((k, lacking) -> missing.merge(k, lacking, Double::sum));
            draws += other.draws;
            weight += other.weight;
            squares += other.squares;
            first = Math.min(first, other.first);
            last = Math.max(last, other.last);
            return this;
        }
    }

    private static TreeMap<Double, Count> add(TreeMap<Double, Count> sum, ArrayList<StateRows> block) {
        block.forEach(
                rows -> sum.computeIfAbsent(rows.label, label -> new Count()).add(rows));
        return limited(sum);
    }

    private static TreeMap<Double, Count> merge(TreeMap<Double, Count> left, TreeMap<Double, Count> right) {
        right.forEach((label, count) -> left.merge(label, count, Count::merge));
        return limited(left);
    }

    private static TreeMap<Double, Count> limited(TreeMap<Double, Count> sum) {
        while (sum.size() > StateColumns.MOST_STATES + 1) {
            sum.pollFirstEntry();
        }
        return sum;
    }
}
