package warpbridge.internal.pass;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import warpbridge.internal.bridge.BatchedLogRatios;
import warpbridge.internal.bridge.BridgeSample;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.PointTasks;
import warpbridge.internal.folds.FoldPlan;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Sobol;
import warpbridge.internal.proposal.BaseDensity;
import warpbridge.internal.warp.LogRatios;
import warpbridge.internal.warp.Warp;

/**
 * The auxiliary draws of one fold. They are made where they are used, from their keys.
 *
 * <p>Each stratum gets its share of the points, as several independent scramblings of a Sobol sequence whose length is
 * a power of two. Differences between scramblings give the error. More points come from making the sequences longer.
 */
public final class AuxiliaryPass implements FoldSums.Pass<AuxiliaryPass.Call> {
    /** Longer sequences give a smaller error, and more of them measure it better. */
    private static final int FEW_SCRAMBLINGS = 16;

    /** More scramblings measure the error better, and longer ones make it smaller. */
    private static final int MANY_SCRAMBLINGS = 40;

    private static final int POINTS_A_SCRAMBLING = 1500;

    /** Each stratum needs a few points, or its variance could not be measured. */
    private static final int FEWEST_POINTS = 4;

    /** About how many runs a pass has. Checkpoints hold whole runs; tasks cut them anywhere, by {@link #evaluate}. */
    private static final int RUNS = 256;
    /** A point's index packs its place, its scrambling and its component. */
    private static final int COMPONENT_BITS = 16;

    private static final int SCRAMBLING_BITS = 8;

    /** A part of one scrambling. */
    public record Run(int stratum, int scrambling, long from, long to, long keepBelow) implements Serializable {}

    /** The parts of runs that go to the model together, since a call into R or Python costs as much as many points. */
    public record Call(List<Run> runs) implements Serializable {}

    private final Warp warp;
    private final boolean scrambled;
    private final double centre;
    private final long key;
    /** The length of each scrambling of each stratum. */
    private final long[][] lengths;

    public AuxiliaryPass(Warp warp, boolean scrambled, double centre, long key, long count) {
        this.warp = warp;
        this.scrambled = scrambled;
        this.centre = centre;
        this.key = key;
        double[] shares = shares();
        double concentration = LowerTriangular.dot(shares, shares, shares.length);
        // Many strata share the work of measuring the error, though seldom equally.
        int scramblings =
                (int) Math.ceil(Math.max(FEW_SCRAMBLINGS, Math.min(MANY_SCRAMBLINGS, count / POINTS_A_SCRAMBLING))
                        * Math.pow(concentration, 0.25));
        lengths = new long[shares.length][];
        long spare = count - (long) FEWEST_POINTS * shares.length;
        double share = 0;
        long given = 0;
        for (int k = 0; k < shares.length; k++) {
            share += shares[k];
            long upTo = k == shares.length - 1 ? spare : Math.round(spare * share);
            long points = FEWEST_POINTS + upTo - given;
            given = upTo;
            long length = Long.highestOneBit(Math.max(1, points / scramblings));
            lengths[k] = new long[(int) FoldPlan.ceilDivide(points, length)];
            Arrays.setAll(lengths[k], r -> Math.min(length, points - r * length));
        }
    }

    /** Whether this many points can be shared among the strata. */
    public static boolean fits(long count, int strata) {
        return count >= 2L * FEWEST_POINTS * strata;
    }

    /** The component that a kept point came from. */
    public static int component(long index) {
        return (int) (index & (1 << COMPONENT_BITS) - 1);
    }

    private double[] shares() {
        return warp.strata() == 1 ? new double[] {1} : warp.mixture().weights();
    }

    public long count() {
        return Arrays.stream(lengths).flatMapToLong(Arrays::stream).sum();
    }

    public long evaluations() {
        return count() * warp.cost();
    }

    /** The runs that take every scrambling from one multiple of its first length to another. */
    public List<Run> runs(double fromMultiple, double toMultiple) {
        long count = count();
        long longest =
                Math.max(1, (long) (count * (toMultiple - fromMultiple)) / RUNS / Points.SLICE + 1) * Points.SLICE;
        double keep = Math.min(1, (double) FoldSums.keeps(warp.mixture().dimension()) / count);
        List<Run> runs = new ArrayList<>();
        for (int k = 0; k < lengths.length; k++) {
            for (int r = 0; r < lengths[k].length; r++) {
                long end = (long) (lengths[k][r] * toMultiple);
                for (long from = (long) (lengths[k][r] * fromMultiple); from < end; from += longest) {
                    runs.add(
                            new Run(k, r, from, Math.min(end, from + longest), (long) Math.ceil(lengths[k][r] * keep)));
                }
            }
        }
        return runs;
    }

    /** The sums over some runs, in tasks of equal numbers of points. */
    public FoldSums evaluate(List<Run> runs, PointTasks tasks) {
        long[] starts = new long[runs.size() + 1];
        for (int i = 0; i < runs.size(); i++) {
            starts[i + 1] = starts[i] + runs.get(i).to - runs.get(i).from;
        }
        PointTasks.Items<Call> calls = (from, to) -> LongStream.iterate(from, at -> at < to, at -> at + Points.SLICE)
                .mapToObj(at -> new Call(between(runs, starts, at, Math.min(to, at + Points.SLICE))))
                .toList();
        return tasks.aggregate(starts[runs.size()], calls, warp.cost(), this);
    }

    /** The parts of the runs that hold the points from one number up to another, when the runs lie end to end. */
    private static List<Run> between(List<Run> runs, long[] starts, long from, long to) {
        int found = Arrays.binarySearch(starts, from);
        List<Run> cut = new ArrayList<>();
        for (int i = found >= 0 ? found : -found - 2; starts[i] < to; i++) {
            Run run = runs.get(i);
            long shift = run.from - starts[i];
            cut.add(new Run(
                    run.stratum,
                    run.scrambling,
                    Math.max(run.from, from + shift),
                    Math.min(run.to, to + shift),
                    run.keepBelow));
        }
        return cut;
    }

    public BridgeSample sample(FoldSums sums) {
        return new BridgeSample(
                sums.sums(),
                !scrambled && warp.strata() == 1
                        ? BridgeSample.Dependence.INDEPENDENT
                        : BridgeSample.Dependence.REPLICATES,
                1,
                shares());
    }

    @Override
    public FoldSums zero() {
        return new FoldSums(new BatchedLogRatios(
                lengths.length,
                Arrays.stream(lengths).mapToInt(row -> row.length).max().orElseThrow()));
    }

    @Override
    public FoldSums add(FoldSums sums, Call call) {
        int d = warp.mixture().dimension();
        int n = call.runs.stream().mapToInt(run -> (int) (run.to - run.from)).sum();
        double[][] z = new double[d][call.runs.size() == 1 ? 0 : n];
        int[] components = new int[n];
        int[] batches = new int[n];
        long[] indices = new long[n];
        boolean[] kept = new boolean[n];
        int at = 0;
        for (Run run : call.runs) {
            int length = (int) (run.to - run.from);
            long sequence = RandomKeys.at(RandomKeys.at(key, run.stratum), run.scrambling);
            double[][] rows = basePoints(warp.mixture().base(), scrambled, sequence, run.from, length);
            for (int j = 0; j < d; j++) {
                if (call.runs.size() == 1) {
                    z[j] = rows[j];
                } else {
                    System.arraycopy(rows[j], 0, z[j], at, length);
                }
            }
            for (int i = 0; i < length; i++, at++) {
                components[at] =
                        warp.strata() > 1 ? run.stratum : warp.mixture().pick(rows[d][i]);
                batches[at] = run.scrambling;
                indices[at] = (run.from + i << SCRAMBLING_BITS | run.scrambling) << COMPONENT_BITS | components[at];
                kept[at] = run.from + i < run.keepBelow;
            }
        }
        LogRatios evaluated = warp.atBase(z, components, sums.calls());
        Points seen = evaluated.seen();
        sums.add(evaluated, new Points(seen.x(), seen.logQ(), seen.weights(), indices), centre, batches, i -> kept[i]);
        return sums;
    }

    /** Base points, with one more row of uniform numbers that pick components. */
    public static double[][] basePoints(BaseDensity base, boolean scrambled, long sequence, long from, int n) {
        int d = base.dimension();
        // The pick and the radius matter most, so they take the sequence's first and most even coordinates.
        double[][] unit =
                scrambled ? Sobol.points(sequence, d + 2, from, n) : Sobol.independentPoints(sequence, d + 2, from, n);
        for (int j = 2; j < d + 2; j++) {
            Kernels.best().normalQuantiles(unit[j], n);
        }
        double[][] rows = Arrays.copyOfRange(unit, 2, d + 3);
        base.stretch(Arrays.copyOf(rows, d), unit[1]);
        rows[d] = unit[0];
        return rows;
    }
}
