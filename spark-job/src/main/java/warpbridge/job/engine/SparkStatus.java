package warpbridge.job.engine;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.spark.SparkStageInfo;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.JavaSparkStatusTracker;

/** Shows a run's stages in Spark's web page, and reads what its tasks are doing. Closing it gives this thread's jobs their old name. */
public final class SparkStatus implements AutoCloseable {
    private static final String DESCRIPTION = "spark.job.description";

    private final JavaSparkContext context;
    private final String formerDescription;

    public SparkStatus(JavaSparkContext context) {
        this.context = context;
        formerDescription = context.getLocalProperty(DESCRIPTION);
    }

    /** Names the jobs that follow, in Spark's web page and event log. The status stands under the name, where the call site would. */
    public void describe(String stage, String status) {
        context.setJobDescription(stage);
        context.setCallSite(status);
    }

    /** What the running stages have done, for the progress line. Without Spark's log, nothing else shows a full cluster. */
    public String activity() {
        JavaSparkStatusTracker tracker = context.statusTracker();
        List<SparkStageInfo> stages = Arrays.stream(tracker.getActiveStageIds())
                .mapToObj(tracker::getStageInfo)
                .filter(Objects::nonNull)
                .toList();
        int completed =
                stages.stream().mapToInt(SparkStageInfo::numCompletedTasks).sum();
        if (completed == 0 && stages.stream().allMatch(stage -> stage.numActiveTasks() == 0)) {
            // The driver is listed too.
            return stages.isEmpty()
                            || context.isLocal()
                            || context.sc().statusTracker().getExecutorInfos().length > 1
                    ? ""
                    : "waiting for executors";
        }
        return completed + " of "
                + stages.stream().mapToInt(SparkStageInfo::numTasks).sum() + " tasks";
    }

    @Override
    public void close() {
        context.setLocalProperty(DESCRIPTION, formerDescription);
        context.clearCallSite();
    }
}
