package warpbridge.internal.output;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.Supplier;
import warpbridge.internal.engine.Checkpoints;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.json.Json;
import warpbridge.internal.proposal.MixtureFile;

/** A fold's fit as a checkpoint stores it, in JSON. */
public record FitCheckpoint(long format, Object mixture, double shrinkage, double loss, Object tried, Object effort) {
    private static final long FORMAT = 1;

    /** The fit saved under this name, or else a new one, which is then saved. */
    public static Fit resumed(Checkpoints checkpoints, String name, List<String> coordinates, Supplier<Fit> work) {
        return checkpoints
                .load(name)
                .map(bytes ->
                        Json.record(Json.read(new String(bytes, StandardCharsets.UTF_8), name), FitCheckpoint.class))
                .filter(saved -> saved.format == FORMAT)
                .map(saved -> saved.fit(coordinates))
                .orElseGet(() -> {
                    Fit fit = work.get();
                    checkpoints.save(
                            name,
                            () -> Json.write(new FitCheckpoint(
                                            FORMAT,
                                            MixtureFile.tree(fit.proposal(), coordinates),
                                            fit.shrinkage(),
                                            fit.loss(),
                                            fit.tried(),
                                            fit.effort()))
                                    .getBytes(StandardCharsets.UTF_8));
                    return fit;
                });
    }

    private Fit fit(List<String> coordinates) {
        List<Fit.Candidate> candidates = ((List<?>) tried)
                .stream().map(item -> Json.record(item, Fit.Candidate.class)).toList();
        return new Fit(
                MixtureFile.read(mixture, coordinates),
                shrinkage,
                loss,
                candidates,
                effort == null ? Fit.Effort.NONE : Json.record(effort, Fit.Effort.class));
    }
}
