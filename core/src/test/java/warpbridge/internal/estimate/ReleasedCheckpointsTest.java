package warpbridge.internal.estimate;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import warpbridge.internal.engine.Checkpoints;
import warpbridge.internal.engine.Context;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.engine.StageKey;
import warpbridge.run.Progress;
import warpbridge.run.Result;
import warpbridge.run.Settings;

/** The files, and the figures, are those that commit 4bcd871 wrote for this run. */
class ReleasedCheckpointsTest {
    @Test
    void everyStageResumesAndGivesTheSameAnswer() {
        List<String> saved = new ArrayList<>();
        Checkpoints released = new Checkpoints() {
            @Override
            public <T> Optional<T> load(StageKey stage, Function<byte[], Optional<T>> read) {
                try (InputStream in = getClass().getResourceAsStream("/checkpoints-format-1/" + stage.name())) {
                    return in == null ? Optional.empty() : read.apply(in.readAllBytes());
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            }

            @Override
            public void save(StageKey stage, Supplier<byte[]> content) {
                String name = stage.name();
                saved.add(name);
            }
        };
        Result result = Estimator.estimate(
                        Known.SKEWED.draws(200, 1),
                        Known.SKEWED.target(),
                        Settings.defaults().withAuxiliaryDraws(400),
                        new Context(new LocalEngine(), Progress.SILENT, released))
                .result();
        assertEquals(List.of(), saved);
        assertEquals(4.99871521486761, result.estimate(), 1e-12);
        assertEquals(0.013377783828550798, result.standardError(), 1e-12);
    }
}
