package warpbridge.internal.output;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import warpbridge.run.Progress;
import warpbridge.run.Settings;

/** Counts evaluations and seconds by stage, and reports progress. */
public final class CostLedger {
    private final Progress progress;
    private final long cap;
    private final Map<String, Details.Stage> stages = new LinkedHashMap<>();
    private long evaluations;

    public CostLedger(Progress progress, Settings settings) {
        this.progress = progress;
        cap = settings.maxEvaluations().orElse(Long.MAX_VALUE);
    }

    /** Runs a stage that does not evaluate q. */
    public <R> R run(String stage, Supplier<R> work) {
        return run(stage, work, result -> 0);
    }

    public <R> R run(String stage, Supplier<R> work, ToLongFunction<R> evaluationsOf) {
        long start = System.nanoTime();
        progress.report(stage, 0);
        R result = work.get();
        progress.report(stage, 1);
        long spent = evaluationsOf.applyAsLong(result);
        evaluations += spent;
        add(stages, new Details.Stage(stage, spent, (System.nanoTime() - start) / 1e9));
        return result;
    }

    private static void add(Map<String, Details.Stage> stages, Details.Stage stage) {
        stages.merge(
                stage.name(),
                stage,
                (a, b) -> new Details.Stage(a.name(), a.evaluations() + b.evaluations(), a.seconds() + b.seconds()));
    }

    /** Counts stages that another ledger timed. */
    public void include(List<Details.Stage> others) {
        for (Details.Stage stage : others) {
            evaluations += stage.evaluations();
            add(stages, stage);
        }
    }

    /** The stages of two ledgers, added up. */
    public static List<Details.Stage> together(CostLedger first, CostLedger second) {
        Map<String, Details.Stage> stages = new LinkedHashMap<>(first.stages);
        second.stages.values().forEach(stage -> add(stages, stage));
        return List.copyOf(stages.values());
    }

    public long evaluations() {
        return evaluations;
    }

    /** Evaluations that the cap still allows. */
    public long left() {
        return cap - evaluations;
    }

    public List<Details.Stage> stages() {
        return List.copyOf(stages.values());
    }
}
