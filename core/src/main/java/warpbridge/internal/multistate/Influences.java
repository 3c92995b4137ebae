package warpbridge.internal.multistate;

import java.util.Arrays;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Variance;

/** Each batch's first-order part in the misses of some estimates, from which follows the variance of any combination of them. */
final class Influences {
    private final Ladder ladder;

    /** By series, slot and estimate. A slot with no draw is null. */
    private final double[][][] batches;

    /** The series added slot by slot, without the empty slots. */
    final double[][] joint;

    /**
     * @param sums by series and slot, the sums of some terms and last that of the weights
     * @param linear gives the influences from such sums, once each term's mean in the batch's state is taken out
     */
    Influences(Ladder ladder, double[][][] sums, UnaryOperator<double[]> linear) {
        this.ladder = ladder;
        batches = new double[sums.length][sums[0].length][];
        double[][] added = new double[sums[0].length][];
        for (int state : ladder.sampled()) {
            double[] total = total(ladder, sums, state);
            for (int series = ladder.firstSeries(state); series < ladder.firstSeries(state + 1); series++) {
                for (int slot = 0; slot < added.length; slot++) {
                    if (sums[series][slot] != null) {
                        double[] centred = sums[series][slot].clone();
                        LowerTriangular.addScaled(total, -centred[total.length - 1] / total[total.length - 1], centred);
                        batches[series][slot] = linear.apply(centred);
                        added[slot] = plus(added[slot], batches[series][slot]);
                    }
                }
            }
        }
        joint = Arrays.stream(added).filter(Objects::nonNull).toArray(double[][]::new);
    }

    /** The sum of the batches of one state that has draws. */
    static double[] total(Ladder ladder, double[][][] sums, int state) {
        return Arrays.stream(sums, ladder.firstSeries(state), ladder.firstSeries(state + 1))
                .flatMap(Arrays::stream)
                .reduce(null, Influences::plus);
    }

    /** Adds to the first, which it makes if that is null. The second may be null too. */
    static double[] plus(double[] sum, double[] more) {
        if (sum == null || more == null) {
            return more == null ? sum : more.clone();
        }
        LowerTriangular.addScaled(more, 1, sum);
        return sum;
    }

    static double[][][] merge(double[][][] left, double[][][] right) {
        for (int series = 0; series < left.length; series++) {
            for (int slot = 0; slot < left[series].length; slot++) {
                left[series][slot] = plus(left[series][slot], right[series][slot]);
            }
        }
        return left;
    }

    /**
     * The larger of two estimates: from each state's own series, which holds for independent chains, and from the joint series. That
     * holds for chains that exchange states too, but is less precise, and is blind to chains that stay apart.
     */
    Variance variance(ToDoubleFunction<double[]> combination) {
        Variance byState = Arrays.stream(ladder.sampled())
                .mapToObj(state -> ofSeries(
                        Arrays.copyOfRange(batches, ladder.firstSeries(state), ladder.firstSeries(state + 1)),
                        combination))
                .reduce(Variance.ZERO, Variance::plus);
        Variance byTime = ofJoint(combination);
        // What the states' dependence adds is known only as well as the one series knows it.
        return byState.plus(new Variance(Math.max(0, byTime.value() - byState.value()), byTime.degrees()));
    }

    Variance ofJoint(ToDoubleFunction<double[]> combination) {
        return ofSeries(new double[][][] {joint}, combination);
    }

    private static Variance ofSeries(double[][][] series, ToDoubleFunction<double[]> combination) {
        return Variance.ofSeries(Arrays.stream(series)
                .map(slots -> Arrays.stream(slots)
                        .filter(Objects::nonNull)
                        .mapToDouble(combination)
                        .toArray())
                .toArray(double[][]::new));
    }
}
