package warpbridge.internal.estimate;

import warpbridge.internal.engine.Context;
import warpbridge.internal.engine.PointTasks;
import warpbridge.internal.output.RunLog;
import warpbridge.run.Settings;

/** The part of a run that changes as it goes, and that no answer depends on but through the cap: its log and its timings. */
public record RunState(Context context, RunLog log, PointTasks tasks) {
    public RunState(Context context, Settings settings) {
        this(context, new RunLog(context.progress(), settings), new PointTasks(context.engine()));
    }
}
