package warpbridge.internal.fit.conditional;

import java.io.Serializable;
import java.util.List;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.PointTasks;
import warpbridge.internal.engine.Transform;
import warpbridge.internal.target.Differentiation;
import warpbridge.internal.target.GradientCheck;
import warpbridge.internal.target.Target;
import warpbridge.internal.verdict.Decision;

/** Gives a fit the gradient of log q, on the engine and within an allowance of evaluations, which it counts. */
public final class GradientSource {
    private final PointTasks tasks;
    private final double[] deviations;
    private final long cap;
    private final GradientCheck check;
    private final Differentiation differentiation;
    private long evaluations;
    private long gradients;
    private int regressionTasks;

    /** @param cap on evaluations, the check's included */
    public GradientSource(Target model, PointTasks tasks, Points draws, long cap) {
        this.tasks = tasks;
        this.cap = cap;
        deviations = draws.deviations();
        check = GradientCheck.of(model, draws, deviations, cap, tasks);
        differentiation = new Differentiation(model, check.passed());
        evaluations = check.evaluations();
        gradients = check.checked();
    }

    boolean isModelsOwn() {
        return check.passed();
    }

    public GradientCheck check() {
        return check;
    }

    public long evaluations() {
        return evaluations;
    }

    public long gradients() {
        return gradients;
    }

    /** How many more points the cap allows a gradient at. */
    public long remaining() {
        return evaluationsLeft() / (isModelsOwn() ? 1 : deviations.length + 1);
    }

    long evaluationsLeft() {
        return cap - evaluations;
    }

    /** Changes in a standardised gradient below this may be rounding. */
    double noise() {
        return isModelsOwn() ? 1e-8 : 1e-4;
    }

    double[] values(double[][] x) {
        evaluations += x[0].length;
        return tasks.values(x, differentiation.target()::logDensityOrZero);
    }

    /** As {@code [coordinate][point]}. It is not finite at a point where q is zero or the model fails. */
    public double[][] at(double[][] x) {
        Differentiation how = differentiation;
        double[] scales = deviations;
        int cost = how.own() ? 1 : how.cost() + 1;
        evaluations += (long) cost * x[0].length;
        gradients += how.own() ? x[0].length : 0;
        return Points.join(tasks.map(
                        x,
                        cost,
                        block -> Points.of(
                                how.at(block, how.own() ? null : how.target().logDensityOrZero(block), scales))))
                .x();
    }

    /** Runs a fit's own tasks where the gradients run, and counts them. */
    <T extends Serializable, R extends Serializable> List<R> onEngine(List<T> items, Transform<T, R> function) {
        regressionTasks += items.size();
        return tasks.engine().map(items, function);
    }

    /** Where the regressions ran. */
    public Decision placement() {
        return Decision.of(
                "regressions of the conditional warp",
                regressionTasks == 0
                        ? "on the driver"
                        : regressionTasks + " tasks on " + tasks.engine().place(),
                "%d or more that are independent become tasks",
                ConditionalWarpFit.WORTH_TASKS);
    }
}
