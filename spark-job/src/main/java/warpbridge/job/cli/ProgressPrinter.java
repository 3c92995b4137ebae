package warpbridge.job.cli;

import java.io.PrintWriter;
import java.util.Timer;
import java.util.TimerTask;
import java.util.function.Consumer;
import java.util.function.Supplier;
import warpbridge.job.report.Figures;
import warpbridge.run.Progress;

/**
 * Whole lines on standard error, which suit a terminal and a scheduler's log alike. A short run prints none, and a long
 * stage prints less often as it goes on.
 */
final class ProgressPrinter implements Progress, AutoCloseable {
    private static final long TICK_MILLIS = 500;
    private static final double SHORTEST_GAP = 2;
    private static final double LONGEST_GAP = 60;

    private final PrintWriter err;
    private final Timer timer = new Timer("warpbridge-progress", true);
    private final long start = System.nanoTime();
    private volatile Supplier<String> activity = () -> "";
    private Consumer<String> listener = name -> {};
    private String stage = "opening --out";
    private String printedStage;
    private double fraction;
    private double stageStart;
    private double printedAt;

    ProgressPrinter(PrintWriter err, boolean quiet) {
        this.err = err;
        if (!quiet) {
            TimerTask tick = new TimerTask() {
                @Override
                public void run() {
                    tick(activity.get());
                }
            };
            timer.schedule(tick, TICK_MILLIS, TICK_MILLIS);
        }
    }

    /** Adds the engine's own account of its work to each line, and tells it the name of each stage. */
    synchronized void follow(Supplier<String> source, Consumer<String> stages) {
        activity = source;
        listener = stages;
    }

    @Override
    public synchronized void report(String name, double done) {
        if (!name.equals(stage)) {
            stageStart = seconds();
            listener.accept(name);
        }
        stage = name;
        fraction = done;
    }

    double seconds() {
        return (System.nanoTime() - start) / 1e9;
    }

    private synchronized void tick(String detail) {
        double now = seconds();
        double gap = stage.equals(printedStage) ? Math.min(LONGEST_GAP, (now - stageStart) / 3) : 0;
        if (now - printedAt >= Math.max(SHORTEST_GAP, gap)) {
            err.println("[" + Figures.fixed(now, 0) + " s] " + stage
                    + (fraction > 0 ? " " + (int) (100 * fraction) + "%" : "")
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
