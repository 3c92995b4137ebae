package warpbridge.internal.engine;

import warpbridge.run.Progress;

/** The surroundings of a run. None of them changes its answer. */
public record Context(Engine engine, Progress progress, Checkpoints checkpoints) {
    public static Context local() {
        return new Context(new LocalEngine(), Progress.SILENT, Checkpoints.NONE);
    }
}
