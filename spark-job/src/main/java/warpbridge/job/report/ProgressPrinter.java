package warpbridge.job.report;

import java.io.PrintWriter;
import java.util.Timer;
import java.util.TimerTask;
import java.util.function.BiConsumer;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import warpbridge.internal.engine.Engine;
import warpbridge.run.Progress;

/**
 * Whole lines on standard error, which suit a terminal and a scheduler's log alike. A short run prints none, and a long
 * stage prints less often as it goes on.
 */
public final class ProgressPrinter implements Progress, AutoCloseable {
    private static final long TICK_MILLIS = 500;
    private static final double SHORTEST_GAP = 2;
    private static final double LONGEST_GAP = 60;

    private final PrintWriter err;
    private final Timer timer = new Timer("warpbridge-progress", true);
    private final long start = System.nanoTime();
    private volatile Supplier<String> activity = () -> "";
    private volatile DoubleSupplier running = () -> 0;
    private BiConsumer<String, String> listener = (name, status) -> {};
    private Plan next;
    private Plan plan;
    private String estimate = "";
    private String stage = "opening --out";
    private String printedStage;
    private double fraction;
    private double stageStart;
    private double printedAt;

    /** See {@link Progress#planned}. */
    record Plan(double from, double to, int jobs) {
        double share(double done) {
            return from + done * (to - from);
        }

        double secondsLeft(double done, double elapsed) {
            return elapsed / (share(done) - from) * (1 - share(done));
        }
    }

    public ProgressPrinter(PrintWriter err, boolean quiet) {
        this.err = err;
        if (!quiet) {
            TimerTask tick = new TimerTask() {
                @Override
                public void run() {
                    tick(activity.get(), running.getAsDouble());
                }
            };
            timer.schedule(tick, TICK_MILLIS, TICK_MILLIS);
        }
    }

    /** Adds the engine's own account of its work to each line, and tells it the name and the status of each stage. */
    public synchronized void follow(Supplier<String> source, BiConsumer<String, String> stages) {
        activity = source;
        listener = stages;
    }

    public void follow(Engine engine) {
        running = engine::running;
    }

    @Override
    public synchronized void planned(double from, double to, int jobs) {
        next = new Plan(from, to, jobs);
    }

    @Override
    public synchronized void estimate(double value, double standardError) {
        estimate = ", log c so far " + Figures.withError(value, standardError, "+-");
    }

    @Override
    public synchronized void report(String name, double done) {
        if (!name.equals(stage) || next != null) {
            stageStart = seconds();
            plan = next;
            next = null;
        }
        stage = name;
        fraction = done;
        listener.accept(name, name + status(0));
    }

    /** The time left is at the pace of this stage, once that has run for long enough to show one. */
    private String status(double runningJobs) {
        double done = plan == null ? fraction : Math.min(1, fraction + runningJobs / plan.jobs);
        String text = done > 0 ? " " + (int) (100 * done) + "%" : "";
        if (plan != null) {
            double elapsed = seconds() - stageStart;
            text += ", " + (int) (100 * plan.share(done)) + "% of the run";
            if (plan.share(done) > plan.from && elapsed > SHORTEST_GAP) {
                text += ", about "
                        + Figures.duration(Math.ceil(plan.secondsLeft(done, elapsed)))
                                .replace(".00", "") + " left";
            }
        }
        return text + estimate;
    }

    public double seconds() {
        return (System.nanoTime() - start) / 1e9;
    }

    private synchronized void tick(String detail, double runningJobs) {
        double now = seconds();
        double gap = stage.equals(printedStage) ? Math.min(LONGEST_GAP, (now - stageStart) / 3) : 0;
        if (now - printedAt >= Math.max(SHORTEST_GAP, gap)) {
            err.println("[" + Figures.fixed(now, 0) + " s] " + stage
                    + status(runningJobs)
                    + (detail.isEmpty() ? "" : " (" + detail + ")"));
            printedAt = now;
            printedStage = stage;
        }
    }

    @Override
    public void close() {
        timer.cancel();
    }
}
