package warpbridge.job.engine;

import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;

/** How many Spark tasks share a given amount of work. No rule here has a ceiling. */
final class TaskCounts {
    /** Enough tasks for a slot that the last ones do not leave the others idle for long. */
    static final int TASKS_A_SLOT = 4;

    /**
     * The driver's time to launch a task and take its result. By Spark's event log, a thousand local slots are launched
     * in 0.07 s; three times that allows for the result and a network. A task's own start is paid on its executor.
     */
    private static final double LAUNCH_SECONDS = 2e-4;

    /** A slot's work is cut into further tasks only if they are this long, so that a thousand slots can be fed. */
    private static final double SHORTEST_SECONDS = 4;

    /** Bounds the work that is lost with a task, and gives dynamic allocation a backlog to grow on. */
    private static final double LONGEST_SECONDS = 30;

    private TaskCounts() {}

    /** @param seconds that one slot would take, or NaN for one task a slot */
    static int of(double seconds, int slots) {
        if (Double.isNaN(seconds)) {
            return slots;
        }
        double each = seconds / slots;
        double waves = Math.max(
                Math.min(TASKS_A_SLOT, Math.floor(each / SHORTEST_SECONDS)), Math.ceil(each / LONGEST_SECONDS));
        // n tasks end after n LAUNCH_SECONDS + seconds / n, which is least at this n.
        double quickest = Math.ceil(Math.sqrt(seconds / LAUNCH_SECONDS));
        return (int) Math.max(1, waves > 1 ? waves * slots : Math.min(slots, quickest));
    }

    /** The slots that the application has asked for, which may not have registered yet. */
    static int requested(SparkConf conf) {
        boolean dynamic = conf.getBoolean("spark.dynamicAllocation.enabled", false);
        long executors = conf.getInt(dynamic ? "spark.dynamicAllocation.maxExecutors" : "spark.executor.instances", 0);
        // Spark writes "no limit" as the largest integer.
        long cores = Math.max(executors * conf.getInt("spark.executor.cores", 1), conf.getInt("spark.cores.max", 0));
        return cores >= Integer.MAX_VALUE ? 0 : (int) cores / conf.getInt("spark.task.cpus", 1);
    }

    /** The tasks that can ever run at once, as far as the application has limited them. */
    static int mostAtOnce(JavaSparkContext spark) {
        int requested = spark.isLocal() ? 0 : requested(spark.getConf());
        return requested == 0 ? Integer.MAX_VALUE : Math.max(requested, spark.defaultParallelism());
    }
}
