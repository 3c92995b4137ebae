package warpbridge.internal.estimate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.engine.Checkpoints;
import warpbridge.internal.engine.Context;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.engine.StageKey;
import warpbridge.internal.target.Target;
import warpbridge.run.Progress;
import warpbridge.run.Result;
import warpbridge.run.Settings;

/** The files, and the figures, are those that each release wrote for these runs. */
class ReleasedCheckpointsTest {
    @Test
    void aMixtureOfCommit4bcd871Resumes() {
        assertResumes(
                "format-1", Known.SKEWED.draws(200, 1), Known.SKEWED.target(), 4.99871521486761, 0.013377783828550798);
    }

    @Test
    void aConditionalWarpOfCommitF2acdbbResumes() {
        Funnel funnel = new Funnel(3, 1);
        assertResumes(
                "f2acdbb",
                funnel.draws(400, Double.NEGATIVE_INFINITY, 1),
                funnel.target(),
                5.001376997178143,
                0.0014351071261653888);
    }

    /** The error may have gained a part since, but loses none. */
    private static void assertResumes(String folder, DrawSource draws, Target target, double estimate, double error) {
        List<String> saved = new ArrayList<>();
        Checkpoints released = new Checkpoints() {
            @Override
            public <T> Optional<T> load(StageKey stage, Function<byte[], Optional<T>> read) {
                try (InputStream in = getClass().getResourceAsStream("/checkpoints-" + folder + "/" + stage.name())) {
                    return in == null ? Optional.empty() : read.apply(in.readAllBytes());
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            }

            @Override
            public void save(StageKey stage, Supplier<byte[]> content) {
                saved.add(stage.name());
            }
        };
        Result result = Estimator.estimate(
                        draws,
                        target,
                        Settings.defaults().withAuxiliaryDraws(400),
                        new Context(new LocalEngine(), Progress.SILENT, released))
                .result();
        assertEquals(List.of(), saved);
        assertEquals(estimate, result.estimate(), 1e-12);
        assertTrue(result.standardError() > error - 1e-12 && result.standardError() < Math.hypot(error, 2.0 / 400));
    }
}
