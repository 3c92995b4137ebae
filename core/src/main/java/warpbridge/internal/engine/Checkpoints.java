package warpbridge.internal.engine;

import java.util.Optional;
import java.util.function.Supplier;

/** Keeps finished stages of one run, so that the same run can resume. The owner ties it to the run's inputs. */
public interface Checkpoints {
    Checkpoints NONE = new Checkpoints() {
        @Override
        public Optional<byte[]> load(String name) {
            return Optional.empty();
        }

        @Override
        public void save(String name, Supplier<byte[]> content) {
            // Nothing is kept.
        }
    };

    /** What was saved under this name, if it is whole. Names hold only letters, digits and hyphens. */
    Optional<byte[]> load(String name);

    void save(String name, Supplier<byte[]> content);
}
