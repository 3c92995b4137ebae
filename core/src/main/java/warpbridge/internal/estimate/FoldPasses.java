package warpbridge.internal.estimate;

import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.LongStream;
import warpbridge.internal.bridge.BridgeSample;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.engine.StageKey;
import warpbridge.internal.folds.FoldPlan;
import warpbridge.internal.folds.Windows;
import warpbridge.internal.pass.AuxiliaryPass;
import warpbridge.internal.pass.DrawPass;
import warpbridge.internal.pass.FoldSums;
import warpbridge.internal.warp.LogRatio;
import warpbridge.run.InputException;

/**
 * Runs the passes of one fold over its draws and its auxiliary draws, in parts that are saved as they end.
 *
 * @param leftOut the windows of a large input that fitted the proposal, and so are not bridged; or null
 * @param variant keeps its sums apart from those of other estimators of the same fold
 */
record FoldPasses(Problem problem, RunState run, int index, Windows leftOut, String variant) {
    /** A streamed pass is saved in this many parts. */
    private static final int PARTS = 8;

    /** The least work that is worth a checkpoint of its own. */
    private static final long DRAWS_A_PART = 2_000_000;

    FoldPasses(Problem problem, RunState run, int index) {
        this(
                problem,
                run,
                index,
                problem.plan().leavesOutWindows() ? problem.plan().windows() : null,
                "");
    }

    /** One side of a fold's bridge. */
    record Passed(FoldSums sums, BridgeSample sample) {}

    FoldPasses with(Windows otherLeftOut, String more) {
        return new FoldPasses(problem, run, index, otherLeftOut, variant + more);
    }

    StageKey stage(StageKey.Kind kind, int round) {
        return new StageKey(problem.stage(kind, index).problem(), kind, round, index, variant);
    }

    /** Evaluates l at one in {@code stride} of the fold's draws. */
    Passed draws(LogRatio ratio, int strata, double centre, long stride) {
        FoldPlan plan = problem.plan();
        FoldPlan.Fold fold = plan.folds().get(index);
        long count = plan.bridgedDraws(fold) / stride;
        DrawPass pass = new DrawPass(
                ratio,
                strata,
                plan.timeline(),
                plan.leavesOutWindows() ? Timeline.Span.ALL : fold.bridged(),
                DrawPass.slots(plan.timeline(), count, strata),
                centre,
                problem.key("index", index),
                Math.max(
                        1,
                        FoldPlan.ceilDivide(
                                count, FoldSums.keeps(problem.target().dimension()))));
        FoldSums sums;
        if (fold.streamed()) {
            long[] cuts = cuts();
            sums = inParts(
                    "bridge draws",
                    count * ratio.cost(),
                    pass.zero(),
                    cuts.length - 1,
                    part -> FoldSums.resumed(
                            run.context().checkpoints(),
                            stage(StageKey.Kind.DRAWS, 0).part(cuts[part] + "-to-" + cuts[part + 1]),
                            pass.zero(),
                            OptionalLong.empty(),
                            () -> stream(pass, cuts[part], cuts[part + 1], stride, count)));
        } else {
            Points known = problem.draws().within(fold.bridged()).known();
            Points some = known.thinned(known.size() / stride);
            sums = inParts(
                    "bridge draws",
                    some.size() * (ratio.cost() - 1L),
                    pass.zero(),
                    1,
                    part -> FoldSums.resumed(
                            run.context().checkpoints(),
                            stage(StageKey.Kind.DRAWS, 0),
                            pass.zero(),
                            OptionalLong.of(some.size()),
                            () -> pass.evaluate(some, run.tasks())));
        }
        if (sums.sums().count() < 4) {
            throw new InputException(
                    "--draws",
                    "too few draws have a weight above zero",
                    "Give more draws, or check the weight column.");
        }
        return new Passed(
                sums,
                DrawPass.sample(sums.sums(), pass.slots(), problem.settings())
                        .withDesignEffect(plan.timeline().designEffect()));
    }

    private FoldSums stream(DrawPass pass, long from, long to, long stride, long count) {
        try (Partitioned<Block> blocks = problem.draws().source().blocks((first, end) -> first < to && end > from)) {
            return new DrawPass.Streamed(pass, problem.target(), leftOut, from, to, stride)
                    .evaluate(
                            blocks,
                            (long) ((double) (to - from)
                                    / problem.draws().timeline().draws()
                                    * count),
                            run.tasks());
        }
    }

    /** Where the parts of a streamed pass start and end. They meet at seams, so that no row is read for two. */
    private long[] cuts() {
        long n = problem.draws().timeline().draws();
        long parts = Math.min(PARTS, n / DRAWS_A_PART);
        LongStream inner = LongStream.range(1, parts)
                .map(part -> problem.draws()
                        .source()
                        .seams()
                        .filter(seam -> seam >= n * part / parts)
                        .findFirst()
                        .orElse(n));
        return LongStream.concat(LongStream.of(0, n), inner).sorted().distinct().toArray();
    }

    /** Evaluates l at auxiliary draws, from one multiple of their first number to another. */
    FoldSums auxiliary(AuxiliaryPass pass, int round, double fromMultiple, double toMultiple) {
        List<AuxiliaryPass.Run> runs = pass.runs(fromMultiple, toMultiple);
        int parts = (int) Math.max(1, Math.min(PARTS, pass.count() * (toMultiple - fromMultiple) / DRAWS_A_PART));
        StageKey stage = stage(round == 0 ? StageKey.Kind.AUXILIARY : StageKey.Kind.MORE, round);
        return inParts(
                "bridge auxiliary draws",
                (long) (pass.evaluations() * (toMultiple - fromMultiple)),
                pass.zero(),
                parts,
                part -> {
                    List<AuxiliaryPass.Run> own =
                            runs.subList(runs.size() * part / parts, runs.size() * (part + 1) / parts);
                    return FoldSums.resumed(
                            run.context().checkpoints(),
                            stage.part(part),
                            pass.zero(),
                            OptionalLong.of(own.stream()
                                    .mapToLong(one -> one.to() - one.from())
                                    .sum()),
                            () -> pass.evaluate(own, run.tasks()));
                });
    }

    private FoldSums inParts(String stage, long evaluations, FoldSums zero, int parts, IntFunction<FoldSums> work) {
        run.log().next(evaluations, parts);
        AtomicInteger done = new AtomicInteger();
        IntFunction<FoldSums> reported = part -> {
            FoldSums sums = work.apply(part);
            run.context().progress().report(stage, done.incrementAndGet() / (parts + 0.01));
            return sums;
        };
        FoldSums total = run.log()
                .run(
                        stage,
                        () -> run.context().engine().overlap(parts, reported).stream()
                                .reduce(zero, FoldSums::merge),
                        sums -> sums.calls().evaluations());
        run.log().countGradients(total.calls().gradients());
        return total;
    }
}
