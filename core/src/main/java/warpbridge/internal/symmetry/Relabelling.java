package warpbridge.internal.symmetry;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.WeightedQuantiles;

/**
 * Which image of one mode each draw lies in. The components of each draw are matched to slots, with a sign where they
 * may change it, by k-means on their standardised values (Celeux, Hurn and Robert, 2000; Stephens, 2000). Slots that the
 * draws do not keep apart form a block, and exchanges within a block give no new mode. With K components in blocks of
 * sizes b, of which s keep a sign, there are 2^s K! / prod(b!) modes.
 */
final class Relabelling {
    private static final int ROUNDS = 4;

    /**
     * A draw is on a border if another matching costs under this share of the median extra cost. Where the border cuts
     * through a mode, the extra cost is about half-normal, and 11% of the draws are.
     */
    private static final double BORDER = 0.2;

    /** Modes are apart if fewer draws than this are on their border: normal ones, from 2.5 deviations either side of it. */
    private static final double APART = 0.02;

    /** A component that is not held apart, yet keeps one slot or sign this often, is in a mode that was half explored. */
    private static final double STUCK = 0.9;

    private final double[][][] values;
    private final boolean[] negated;
    private final int size;
    private final int draws;
    private final double[][] means;
    private final double[][] precisions;
    /** By draw and slot: the component there, and whether it was negated. */
    private final int[][] holder;

    private final boolean[][] turned;
    private final int[] block;
    private final boolean[] signed;
    private final boolean[] onBorder;

    /**
     * @param values {@code [component][value][draw]}, which are not changed
     * @param negated the values that change sign together, if any
     */
    Relabelling(double[][][] values, boolean[] negated) {
        this.values = positivesAsLogarithms(values, negated);
        this.negated = negated;
        size = values.length;
        draws = values[0][0].length;
        means = new double[size][negated.length];
        precisions = new double[size][negated.length];
        holder = new int[draws][size];
        turned = new boolean[draws][size];
        block = IntStream.range(0, size).toArray();
        signed = new boolean[size];
        onBorder = new boolean[draws];
        start();
        // The slots come from the first half alone, so that the second shows a separation that is only noise.
        for (int round = 0; round < ROUNDS; round++) {
            IntStream.range(0, draws / 2).forEach(this::match);
            update();
        }
        separate();
    }

    private static double[][][] positivesAsLogarithms(double[][][] values, boolean[] negated) {
        double[][][] result = Arrays.stream(values).map(double[][]::clone).toArray(double[][][]::new);
        IntStream.range(0, negated.length)
                .filter(f -> !negated[f]
                        && Arrays.stream(values)
                                .allMatch(own -> Arrays.stream(own[f]).allMatch(v -> v > 0)))
                .forEach(f -> Arrays.stream(result)
                        .forEach(own ->
                                own[f] = Arrays.stream(own[f]).map(Math::log).toArray()));
        return result;
    }

    private void start() {
        for (int f = 0; f < negated.length; f++) {
            double variance = 0;
            for (double[][] own : values) {
                variance += StatUtils.variance(own[f]);
            }
            for (int s = 0; s < size; s++) {
                means[s][f] = values[s][f][draws / 4];
                precisions[s][f] = variance > 0 ? size / variance : 0;
            }
        }
    }

    private void update() {
        double[] own = new double[draws / 2];
        for (int s = 0; s < size; s++) {
            for (int f = 0; f < negated.length; f++) {
                for (int i = 0; i < own.length; i++) {
                    own[i] = value(holder[i][s], f, i, turned[i][s]);
                }
                means[s][f] = StatUtils.mean(own);
                double variance = StatUtils.variance(own, means[s][f]);
                precisions[s][f] = variance > 0 ? 1 / variance : 0;
            }
        }
    }

    private double value(int component, int f, int draw, boolean turn) {
        return turn && negated[f] ? -values[component][f][draw] : values[component][f][draw];
    }

    private double cost(int component, int slot, int draw, boolean turn) {
        double sum = 0;
        for (int f = 0; f < negated.length; f++) {
            double distance = value(component, f, draw, turn) - means[slot][f];
            sum += distance * distance * precisions[slot][f];
        }
        return sum;
    }

    /** Exchanges pairs while that lowers the cost, and returns the cost of each component in each slot. */
    private double[][] match(int draw) {
        double[][] costs = new double[size][size];
        for (int k = 0; k < size; k++) {
            for (int s = 0; s < size; s++) {
                costs[k][s] = Math.min(cost(k, s, draw, false), cost(k, s, draw, true));
            }
        }
        int[] in = holder[draw];
        Arrays.setAll(in, s -> s);
        for (boolean moved = true; moved; ) {
            moved = false;
            for (int s = 0; s < size; s++) {
                for (int t = 0; t < s; t++) {
                    if (extraCost(costs, in, s, t) < 0) {
                        int component = in[s];
                        in[s] = in[t];
                        in[t] = component;
                        moved = true;
                    }
                }
            }
        }
        for (int s = 0; s < size; s++) {
            turned[draw][s] = cost(in[s], s, draw, false) > costs[in[s]][s];
        }
        return costs;
    }

    private static double extraCost(double[][] costs, int[] in, int s, int t) {
        return (costs[in[s]][t] + costs[in[t]][s]) - (costs[in[s]][s] + costs[in[t]][t]);
    }

    /** Joins the slots that are not apart. The diagonal of the extra costs is that of a change of sign. */
    private void separate() {
        double[][][] extra = new double[size][size][draws];
        for (int i = 0; i < draws; i++) {
            double[][] costs = match(i);
            for (int s = 0; s < size; s++) {
                for (int t = 0; t < s; t++) {
                    extra[s][t][i] = extraCost(costs, holder[i], s, t);
                }
                extra[s][s][i] = cost(holder[i][s], s, i, !turned[i][s]) - costs[holder[i][s]][s];
            }
        }
        for (int s = 0; s < size; s++) {
            for (int t = 0; t < s; t++) {
                int from = block[s];
                int to = block[t];
                if (border(extra[s][t]).length >= APART * draws) {
                    Arrays.setAll(block, slot -> block[slot] == from ? to : block[slot]);
                }
            }
        }
        for (int s = 0; s < size; s++) {
            signed[s] = mates(s).allMatch(t -> border(extra[t][t]).length < APART * draws);
            for (int t = 0; t <= s; t++) {
                if (t == s ? signed[s] : block[s] != block[t]) {
                    Arrays.stream(border(extra[s][t])).forEach(i -> onBorder[i] = true);
                }
            }
        }
    }

    /** An extra cost of 4 for each value is far from the border, however far the median is. */
    private int[] border(double[] extra) {
        double bar = Math.min(BORDER * WeightedQuantiles.of(extra).median(), 4.0 * negated.length);
        return Points.where(draws, i -> extra[i] <= bar);
    }

    private IntStream mates(int slot) {
        return IntStream.range(0, size).filter(other -> block[other] == block[slot]);
    }

    double modes() {
        double modes = 1;
        for (int s = 0; s < size; s++) {
            int slot = s;
            modes = modes
                    * (s + 1)
                    * (signed[s] ? 2 : 1)
                    / mates(s).filter(t -> t <= slot).count();
        }
        return modes;
    }

    /** The draw's mode: each component's block and sign. */
    String mode(int draw) {
        char[] label = new char[size];
        for (int s = 0; s < size; s++) {
            label[holder[draw][s]] = (char) (2 * block[s] + (signed[s] && turned[draw][s] ? 1 : 0));
        }
        return new String(label);
    }

    boolean isOnBorder(int draw) {
        return onBorder[draw];
    }

    /** Whether images touch, so that they cannot be counted, and yet the draws keep to one of them. */
    boolean isHalfExplored() {
        boolean signs = IntStream.range(0, negated.length).anyMatch(f -> negated[f]);
        for (int s = 0; s < size; s++) {
            int[] counts = new int[size];
            int turns = 0;
            for (int i = 0; i < draws; i++) {
                counts[holder[i][s]]++;
                turns += turned[i][s] ? 1 : 0;
            }
            if (mates(s).anyMatch(differs(s)) && Arrays.stream(counts).max().orElseThrow() > STUCK * draws
                    || signs && !signed[s] && Math.max(turns, draws - turns) > STUCK * draws) {
                return true;
            }
        }
        return false;
    }

    /** Two components with the same values never change slots, as the two rows of a 2 x 2 correlation matrix do not. */
    private IntPredicate differs(int component) {
        return other -> IntStream.range(0, negated.length)
                .anyMatch(f ->
                        Math.abs(values[component][f][0] - values[other][f][0]) > 1e-9 * Math.abs(values[other][f][0]));
    }
}
