package warpbridge.job.host;

import warpbridge.internal.target.Target;

/**
 * A model that is ready to be evaluated, here or on executors.
 *
 * @param fingerprint a digest of the model's content, without its data
 */
public record LoadedModel(Target target, String fingerprint, Runnable release) implements AutoCloseable {
    LoadedModel(Target target, String fingerprint) {
        this(target, fingerprint, () -> {});
    }

    /** Frees what this process holds of the model: its idle workers, or Stan's copy of its data. The target stays usable, and would load again. */
    @Override
    public void close() {
        release.run();
    }
}
