package warpbridge.internal.estimate;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import warpbridge.internal.bridge.BridgeSample;
import warpbridge.internal.diagnose.ChainChecks;
import warpbridge.internal.diagnose.RecordedDensity;
import warpbridge.internal.diagnose.WarningCode;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.engine.Context;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.engine.PointTasks;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.folds.FoldPlan;
import warpbridge.internal.folds.Subsample;
import warpbridge.internal.folds.Windows;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.output.CostLedger;
import warpbridge.internal.pass.AuxiliaryPass;
import warpbridge.internal.pass.DrawPass;
import warpbridge.internal.pass.FoldSums;
import warpbridge.internal.proposal.Proposal;
import warpbridge.internal.symmetry.UnvisitedImages;
import warpbridge.internal.target.Target;
import warpbridge.internal.warp.LogRatio;
import warpbridge.internal.warp.LogRatioEvaluator;
import warpbridge.internal.warp.Warp;
import warpbridge.run.InputException;
import warpbridge.run.Settings;
import warpbridge.run.Warning;

/** A model with its draws, once the sample has been taken and checked. It runs the passes over the draws. */
final class Problem {
    /** A streamed pass is saved in this many parts. */
    private static final int PARTS = 8;

    /** The least work that is worth a checkpoint of its own. */
    private static final long DRAWS_A_PART = 2_000_000;

    final DrawSource draws;
    final Target target;
    final Recipe recipe;
    final Settings settings;
    final Context context;
    final CostLedger ledger;
    final PointTasks tasks;
    final FoldPlan plan;
    final Subsample sample;
    final ChainChecks chains;
    final DrawReview review;
    final UnvisitedImages images;
    private final String name;
    private long moved;

    /** The windows that a streamed fold leaves out, if they are wider than the plan's. */
    private Windows widened;

    private final Map<Integer, String> suffixes = new HashMap<>();

    /** One side of a fold's bridge. */
    record Passed(FoldSums sums, BridgeSample sample) {}

    /** {@code name} keeps its checkpoints and random numbers apart from those of another problem in the same run. */
    Problem(String name, DrawSource draws, Target target, Settings settings, Context context, boolean fitted) {
        this.name = name;
        this.draws = draws;
        this.target = target;
        recipe = Recipe.of(settings);
        this.settings = recipe.settings();
        this.context = context;
        ledger = new CostLedger(context.progress(), settings);
        tasks = new PointTasks(context.engine());
        FoldPlan.require(draws.layout(), settings);
        FoldPlan first = FoldPlan.of(draws.layout(), target.dimension(), settings, fitted);
        review = new DrawReview(
                draws.layout(),
                target,
                this.settings,
                first,
                ledger,
                some -> ledger.run(
                        "read and evaluate draws",
                        () -> Subsample.scan(draws, target, some).evaluated(draws, target, some, tasks),
                        Subsample::evaluations));
        sample = review.sample();
        chains = review.chains();
        plan = review.plan();
        moved = plan.windows() == null || plan.leavesOutWindows() ? sample.moved() : 0;
        images = ledger.run(
                "test symmetries",
                () -> UnvisitedImages.of(sample.points(), plan.timeline(), target, ledger.left()),
                UnvisitedImages::evaluations);
    }

    long key(String purpose, int fold) {
        return RandomKeys.at(RandomKeys.of(settings.seed(), name + purpose), fold);
    }

    /** Sums that were saved before weights and the review could move draws between folds are kept apart by name. */
    String checkpoint(String stage, int fold) {
        String reviewed = review.changedPlan() || draws.layout().weighted() ? "-reviewed-" : "-";
        return name + reviewed + stage + "-" + fold + suffixes.getOrDefault(fold, "");
    }

    /** Keeps a fold's bridge off the further draws that fitted it. Its sums then differ, and are saved under other names. */
    void leaveOut(int fold, Windows windows, int rounds) {
        widened = windows;
        suffixes.put(fold, "-after-" + rounds);
    }

    Points within(Timeline.Span span) {
        return plan.within(sample.points(), span);
    }

    /** What the draws show before any bridge. */
    List<Warning> warnings() {
        List<Warning> warnings = new ArrayList<>(draws.warnings());
        warnings.addAll(target.warnings());
        if (moved > 0) {
            warnings.add(WarningCode.ROUNDED_ONTO_BOUND.warning(moved));
        }
        warnings.addAll(review.warnings());
        warnings.addAll(images.warnings());
        RecordedDensity.check(sample.points(), sample.recorded(), draws.layout().recorded(), target)
                .ifPresent(warnings::add);
        return warnings;
    }

    /** What the result says of how the draws were used. */
    List<String> notes() {
        return Stream.concat(review.note().stream(), images.note().stream()).toList();
    }

    Warp warp(Fit fit) {
        return recipe.warp(new LogRatioEvaluator(fit.proposal(), target));
    }

    /** A value near log c: the median of l over the sample. */
    double centre(Proposal proposal) {
        Points some = sample.points().known().thinned(2000);
        return new WeightedQuantiles(proposal.logRatios(some), some.weights()).median();
    }

    /** Evaluates l at one in {@code stride} of a fold's draws. */
    Passed pass(int index, LogRatio ratio, int strata, double centre, long stride) {
        FoldPlan.Fold fold = plan.folds().get(index);
        long count = plan.bridgedDraws(fold) / stride;
        DrawPass pass = new DrawPass(
                ratio,
                strata,
                plan.timeline(),
                plan.leavesOutWindows() ? Timeline.Span.ALL : fold.bridged(),
                DrawPass.slots(plan.timeline(), count, strata),
                centre,
                key("index", index),
                Math.max(1, FoldPlan.ceilDivide(count, FoldSums.keeps(target.dimension()))));
        FoldSums sums = ledger.run(
                "bridge draws",
                () -> fold.streamed() ? stream(index, pass, stride) : fromSample(index, pass, stride),
                FoldSums::evaluations);
        moved += sums.moved();
        if (sums.sums().count() < 4) {
            throw new InputException(
                    "--draws",
                    "too few draws have a weight above zero",
                    "Give more draws, or check the weight column.");
        }
        return new Passed(
                sums,
                DrawPass.sample(sums.sums(), pass.slots(), settings)
                        .withDesignEffect(plan.timeline().designEffect()));
    }

    private FoldSums fromSample(int index, DrawPass pass, long stride) {
        Points known = within(plan.folds().get(index).bridged()).known();
        return FoldSums.resumed(
                context.checkpoints(),
                checkpoint("draws", index),
                () -> pass.evaluate(known.thinned(known.size() / stride), tasks));
    }

    private FoldSums stream(int index, DrawPass pass, long stride) {
        long[] cuts = cuts();
        return inParts("bridge draws", pass.zero(), cuts.length - 1, part -> {
            long from = cuts[part];
            long to = cuts[part + 1];
            return FoldSums.resumed(
                    context.checkpoints(), checkpoint("draws", index) + "-" + from + "-to-" + to, () -> {
                        try (Partitioned<Block> blocks = draws.blocks((first, end) -> first < to && end > from)) {
                            double share =
                                    (double) (to - from) / plan.timeline().draws() / stride;
                            return new DrawPass.Streamed(
                                            pass,
                                            target,
                                            widened != null || !plan.leavesOutWindows() ? widened : plan.windows(),
                                            from,
                                            to,
                                            stride)
                                    .evaluate(
                                            blocks,
                                            (long) (share
                                                    * plan.bridgedDraws(
                                                            plan.folds().get(index))),
                                            tasks);
                        }
                    });
        });
    }

    private FoldSums inParts(String stage, FoldSums total, int parts, IntFunction<FoldSums> work) {
        AtomicInteger done = new AtomicInteger();
        context.engine()
                .overlap(parts, part -> {
                    FoldSums sums = work.apply(part);
                    context.progress().report(stage, done.incrementAndGet() / (parts + 0.01));
                    return sums;
                })
                .forEach(total::merge);
        return total;
    }

    /** Where the parts of a streamed pass start and end. They meet at seams, so that no row is read for two. */
    private long[] cuts() {
        long n = plan.timeline().draws();
        long parts = Math.min(PARTS, n / DRAWS_A_PART);
        LongStream inner = LongStream.range(1, parts)
                .map(part -> draws.seams()
                        .filter(seam -> seam >= n * part / parts)
                        .findFirst()
                        .orElse(n));
        return LongStream.concat(LongStream.of(0, n), inner).sorted().distinct().toArray();
    }

    /** Evaluates l at auxiliary draws, from one multiple of their first number to another. */
    FoldSums pass(String checkpoint, AuxiliaryPass auxiliary, double fromMultiple, double toMultiple) {
        List<AuxiliaryPass.Run> runs = auxiliary.runs(fromMultiple, toMultiple);
        int parts = (int) Math.max(1, Math.min(PARTS, auxiliary.count() * (toMultiple - fromMultiple) / DRAWS_A_PART));
        String stage = "bridge auxiliary draws";
        IntFunction<FoldSums> work = part -> FoldSums.resumed(
                context.checkpoints(),
                checkpoint + "-" + part,
                () -> auxiliary.evaluate(
                        runs.subList(runs.size() * part / parts, runs.size() * (part + 1) / parts), tasks));
        return ledger.run(stage, () -> inParts(stage, auxiliary.zero(), parts, work), FoldSums::evaluations);
    }
}
