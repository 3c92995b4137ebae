package warpbridge.job.cli;

import java.util.function.Consumer;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerExecutorRemoved;

/** Says when an executor is lost. Spark repeats its tasks, but a run that keeps losing them is short of memory. */
final class LostExecutors extends SparkListener {
    private final Consumer<String> notices;

    LostExecutors(Consumer<String> notices) {
        this.notices = notices;
    }

    @Override
    public void onExecutorRemoved(SparkListenerExecutorRemoved event) {
        String reason =
                String.valueOf(event.reason()).strip().lines().findFirst().orElse("");
        // That is how dynamic allocation gives an idle one back.
        if (!reason.startsWith("Executor killed by driver")) {
            notices.accept("warpbridge: executor " + event.executorId() + " was lost, and its tasks will run again: "
                    + reason);
        }
    }
}
