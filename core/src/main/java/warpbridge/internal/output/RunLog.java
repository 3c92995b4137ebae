package warpbridge.internal.output;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import warpbridge.internal.verdict.Decision;
import warpbridge.run.Progress;
import warpbridge.run.Settings;

/** What a run has done so far: its evaluations and seconds by stage, and its decisions. It also reports progress. */
public final class RunLog {
    private final Progress progress;
    private final long cap;
    private final Map<String, Details.Stage> stages = new LinkedHashMap<>();
    private final Set<Decision> decisions = new LinkedHashSet<>();
    private long evaluations;
    private long gradients;
    private long planned;

    public RunLog(Progress progress, Settings settings) {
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
        add(new Details.Stage(stage, evaluationsOf.applyAsLong(result), (System.nanoTime() - start) / 1e9));
        return result;
    }

    /** The evaluations that the run now expects to make from here on. */
    public void expect(long more) {
        planned = evaluations + more;
    }

    /** Tells the progress what the next stage will add. */
    public void next(long more, int jobs) {
        double all = Math.max(1, Math.max(planned, evaluations + more));
        progress.planned(evaluations / all, (evaluations + more) / all, jobs);
    }

    private void add(Details.Stage stage) {
        evaluations += stage.evaluations();
        stages.merge(
                stage.name(),
                stage,
                (a, b) -> new Details.Stage(a.name(), a.evaluations() + b.evaluations(), a.seconds() + b.seconds()));
    }

    /** Counts evaluations, among those of the stages, at which the model also gave its gradient. */
    public void countGradients(long count) {
        gradients += count;
    }

    public void decide(Decision decision) {
        decisions.add(decision);
    }

    /** Takes in what another part of the run logged. */
    public void include(Details other) {
        count(other);
        decisions.addAll(other.get(Details.DECISIONS));
    }

    /** The same, without its decisions. */
    public void count(Details other) {
        other.get(Details.STAGES).forEach(this::add);
        gradients += other.find(Details.GRADIENTS).orElse(0L);
    }

    public long evaluations() {
        return evaluations;
    }

    /** Evaluations that the cap still allows. */
    public long left() {
        return cap - evaluations;
    }

    /** The details with this log's sections. */
    public Details into(Details details) {
        return details.with(Details.DECISIONS, List.copyOf(decisions))
                .with(Details.STAGES, List.copyOf(stages.values()))
                .with(Details.GRADIENTS, evaluations == 0 ? null : gradients);
    }
}
