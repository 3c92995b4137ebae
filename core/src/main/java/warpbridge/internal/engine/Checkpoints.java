package warpbridge.internal.engine;

import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** Keeps finished stages of one run, so that the same run can resume. The owner ties it to the run's inputs. */
public interface Checkpoints {
    Checkpoints NONE = new Checkpoints() {
        @Override
        public <T> Optional<T> load(StageKey stage, Function<byte[], Optional<T>> read) {
            return Optional.empty();
        }

        @Override
        public void save(StageKey stage, Supplier<byte[]> content) {
            // Nothing is kept.
        }
    };

    /** What was saved, if it is whole and {@code read} finds that it still means the same. */
    <T> Optional<T> load(StageKey stage, Function<byte[], Optional<T>> read);

    void save(StageKey stage, Supplier<byte[]> content);

    /** The stage as it was saved, or else a new one, which is then saved. */
    default <T> T resumed(
            StageKey stage, Function<byte[], Optional<T>> read, Supplier<T> work, Function<T, byte[]> write) {
        return load(stage, read).orElseGet(() -> {
            T done = work.get();
            save(stage, () -> write.apply(done));
            return done;
        });
    }
}
