package warpbridge.internal.estimate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import warpbridge.internal.bridge.BatchedLogRatios;
import warpbridge.internal.bridge.BridgeSample;
import warpbridge.internal.bridge.BridgeSolution;
import warpbridge.internal.bridge.BridgeVariance;
import warpbridge.internal.bridge.FoldEstimate;
import warpbridge.internal.bridge.LogRatioHistogram;
import warpbridge.internal.bridge.PooledEstimate;
import warpbridge.internal.diagnose.BridgeChecks;
import warpbridge.internal.diagnose.ChainChecks;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.PointsWithRatios;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.engine.Context;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.folds.FoldPlan;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.multistate.StateColumns;
import warpbridge.internal.output.BridgeSections;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.Plots;
import warpbridge.internal.output.RunLog;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.pass.DrawPass;
import warpbridge.internal.pass.FoldSums;
import warpbridge.internal.verdict.Assessment;
import warpbridge.internal.verdict.ErrorBudget;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.warp.LogRatios;
import warpbridge.run.InputException;
import warpbridge.run.Settings;

/** Bridges two samples whose log density ratios were computed elsewhere. With the optimal bridge it is Bennett's BAR. */
public final class ValuesBridge {
    /** Values in each sample, below which no variance can be measured. */
    private static final int FEWEST = 10;
    /** How many values of each sample find the centre, and are plotted. */
    private static final int PILOT = 4096;

    private ValuesBridge() {}

    /** @param sources for two states, log q1 - log q2 at the draws of each; otherwise the one table of all the rows */
    public static TypedResult estimate(
            StateColumns columns, List<? extends DrawSource> sources, Settings settings, Context context) {
        return columns.isPair()
                ? estimate(sources.get(0), sources.get(1), settings, context)
                : MultistateBridge.estimate(sources.get(0), columns, settings, context);
    }

    /** Each source has one column: log q1 - log q2. */
    public static TypedResult estimate(DrawSource first, DrawSource second, Settings settings, Context context) {
        RunLog log = new RunLog(context.progress(), settings);
        List<DrawSource> sources = List.of(first, second);
        List<PointsWithRatios> pilots = log.run("sample values", () -> List.of(pilot(first, 1), pilot(second, 2)));
        double centre = centre(pilots.get(0), pilots.get(1));
        List<BridgeSample> sides = log.run(
                "bridge values",
                () -> List.of(sample(first, 1, centre, settings), sample(second, 2, centre, settings)));
        FoldEstimate solved = FoldEstimate.of(centre, sides.get(0), sides.get(1), settings.bridge());
        PooledEstimate pooled = PooledEstimate.of(List.of(solved), new double[] {1}, 0);
        BridgeChecks checks = BridgeChecks.of(pooled);
        List<Finding> findings = new ArrayList<>(sources.stream()
                .flatMap(source -> source.warnings().stream())
                .map(Finding::of)
                .toList());
        double rhat = Double.NaN;
        for (int s = 0; s < 2; s++) {
            Points values = pilots.get(s).points();
            ChainChecks chains = ChainChecks.of(
                    values,
                    new Timeline(sources.get(s).layout()),
                    List.of("the log ratio in source " + (s + 1)),
                    settings.isIndependent());
            findings.addAll(chains.findings());
            rhat = rhat > chains.rhat() ? rhat : chains.rhat();
        }
        findings.addAll(checks.findings());
        Details.Plots plots = Plots.of(
                pooled,
                0,
                pilots.get(0).less(centre),
                pilots.get(1).less(centre),
                new Timeline(first.layout()),
                List.of());
        Assessment assessment = new Assessment(
                pooled.estimate(), BridgeVariance.budget(pooled, ErrorBudget.Part.SECOND_SAMPLE), findings);
        return new TypedResult(
                new TypedResult.Subject(
                        "log_ratio",
                        "bridge",
                        0,
                        0,
                        first.layout().chains() + second.layout().chains(),
                        first.layout().draws() + second.layout().draws(),
                        settings.seed()),
                assessment,
                log.into(BridgeSections.of(pooled, 0, rhat, checks.mismatch(), plots))
                        .with(Details.PROFILE, profile(assessment, solved.optimal())));
    }

    /** The two states in the form that many have. */
    private static Details.Profile profile(Assessment result, BridgeSolution bridged) {
        double error = result.error().standardError();
        double forward = Math.min(1, bridged.overlapDraws() / bridged.drawsSize());
        double backward = Math.min(1, bridged.overlapDraws() / bridged.otherSize());
        return new Details.Profile(
                List.of(
                        new Details.State(1, null, bridged.draws().count(), 0, 0),
                        new Details.State(2, null, bridged.other().count(), -result.estimate(), error)),
                new double[][] {{0, 0}, {0, error * error}},
                new double[][] {{1 - forward, forward}, {backward, 1 - backward}},
                null);
    }

    /** The level with as large a share of the first sample below it as of the second above it. */
    private static double centre(PointsWithRatios first, PointsWithRatios second) {
        WeightedQuantiles one =
                new WeightedQuantiles(first.ratios(), first.points().weights());
        WeightedQuantiles two =
                new WeightedQuantiles(second.ratios(), second.points().weights());
        double[] finite = DoubleStream.concat(Arrays.stream(first.ratios()), Arrays.stream(second.ratios()))
                .filter(Double::isFinite)
                .sorted()
                .toArray();
        if (finite.length == 0) {
            return 0;
        }
        int at = 0;
        while (at < finite.length - 1 && one.rank(finite[at]) < 1 - two.rank(finite[at])) {
            at++;
        }
        return finite[Math.max(0, at - 1)] / 2 + finite[at] / 2;
    }

    private static PointsWithRatios pilot(DrawSource source, int number) {
        long n = source.layout().draws();
        Timeline timeline = new Timeline(source.layout());
        try (Partitioned<Block> blocks = source.blocks(DrawSource.Wanted.ALL)) {
            PointsWithRatios kept = blocks.aggregate(new Pilot(timeline, FoldPlan.ceilDivide(n, PILOT)))
                    .kept(1);
            if (kept.ratios().length < FEWEST) {
                throw new InputException(
                        "--values",
                        "too few rows: source " + number + " has " + kept.ratios().length + ", and each needs at least "
                                + FEWEST,
                        "Give more draws from that density.");
            }
            return kept;
        }
    }

    private static BridgeSample sample(DrawSource source, int number, double centre, Settings settings) {
        Timeline timeline = new Timeline(source.layout());
        int slots = DrawPass.slots(timeline, timeline.draws(), 1);
        try (Partitioned<Block> blocks = source.blocks(DrawSource.Wanted.ALL)) {
            return DrawPass.sample(
                    blocks.aggregate(new Summing(timeline, number, slots, centre))
                            .sums(),
                    slots,
                    settings);
        }
    }

    /** Keeps every {@code stride}-th value. */
    private record Pilot(Timeline timeline, long stride) implements FoldSums.Pass<Block> {
        @Override
        public FoldSums zero() {
            return new FoldSums(new BatchedLogRatios(1, 1));
        }

        @Override
        public FoldSums add(FoldSums sums, Block block) {
            long first = timeline.start(block.chain()) + block.start();
            int[] rows = LongStream.iterate(Math.floorMod(-first, stride), i -> i < block.size(), i -> i + stride)
                    .mapToInt(i -> (int) i)
                    .filter(i -> block.weights() == null || block.weights()[i] > 0)
                    .toArray();
            double[] values = Points.gather(block.columns()[0], rows);
            Points points = new Points(
                    new double[][] {values},
                    Points.filled(rows.length, Double.NaN),
                    block.weights() == null ? Points.filled(rows.length, 1) : Points.gather(block.weights(), rows),
                    Arrays.stream(rows).mapToLong(i -> first + i).toArray());
            sums.add(new LogRatios(values, new int[rows.length], points), points, 0, new int[rows.length], i -> true);
            return sums;
        }
    }

    /** Sums all the values, a batch at a time. */
    private record Summing(Timeline timeline, int source, int slots, double centre) implements FoldSums.Pass<Block> {
        @Override
        public FoldSums zero() {
            return new FoldSums(new BatchedLogRatios(1, timeline.series() * slots));
        }

        @Override
        public FoldSums add(FoldSums sums, Block block) {
            long first = timeline.start(block.chain()) + block.start();
            add(sums.sums(), block, first, 0, block.size());
            return sums;
        }

        private void add(BatchedLogRatios sums, Block block, long first, int from, int to) {
            int[] ends = timeline.batches(new long[] {first + from, first + to - 1}, Timeline.Span.ALL, slots);
            if (to - from > 1 && (ends[0] != ends[1] || !timeline.isOrdered())) {
                add(sums, block, first, from, (from + to) / 2);
                add(sums, block, first, (from + to) / 2, to);
                return;
            }
            LogRatioHistogram cell = sums.cell(0, ends[0]);
            double[] values = block.columns()[0];
            double[] weights = block.weights();
            double impossible = source == 1 ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
            for (int i = from; i < to; i++) {
                if (Double.isNaN(values[i]) || values[i] == impossible) {
                    throw new InputException(
                            block.origin().of(i),
                            "log q1 - log q2 is " + values[i] + " at a draw from source " + source,
                            "Give numbers; only the density that a row was not drawn from may be zero.");
                }
                if (weights != null) {
                    cell.add(values[i] - centre, weights[i]);
                }
            }
            if (weights == null) {
                cell.addAll(values, from, to, centre);
            }
        }
    }
}
