package warpbridge.internal.output;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.stream.Stream;
import warpbridge.internal.engine.Checkpoints;
import warpbridge.internal.engine.StageKey;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.json.Json;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.MixtureFile;
import warpbridge.internal.target.GradientCheck;
import warpbridge.internal.verdict.Decision;

/** A fold's fit as a checkpoint stores it, in JSON. Earlier releases lack the last fields. */
public record FitCheckpoint(
        long format,
        Object mixture,
        double shrinkage,
        double loss,
        List<?> tried,
        Object effort,
        Object gradientCheck,
        List<?> decisions) {
    private static final long FORMAT = 1;

    /** The stored form of {@link Fit.Effort}. Only commit f2acdbb wrote {@code wrongGradient}. */
    public record Effort(long evaluations, long gradients, String wrongGradient) {
        /** That commit checked the gradient at two draws, and used it at many more if it passed. */
        GradientCheck releasedCheck() {
            return new GradientCheck(wrongGradient, gradients > 2 ? 0 : 2, 2, 0);
        }
    }

    /** The fit of this stage as it was saved, or else a new one, which is then saved. */
    public static Fit resumed(Checkpoints checkpoints, StageKey stage, List<String> coordinates, Supplier<Fit> work) {
        return checkpoints.resumed(
                stage,
                bytes -> Optional.of(Json.record(
                                Json.read(new String(bytes, StandardCharsets.UTF_8), stage.name()),
                                FitCheckpoint.class))
                        .filter(saved -> saved.format == FORMAT)
                        .map(saved -> saved.fit(coordinates)),
                work,
                fit -> Json.write(of(fit, coordinates)).getBytes(StandardCharsets.UTF_8));
    }

    private static FitCheckpoint of(Fit fit, List<String> coordinates) {
        Effort effort = new Effort(fit.effort().evaluations(), fit.effort().gradients(), null);
        return new FitCheckpoint(
                FORMAT,
                MixtureFile.tree(fit.proposal(), coordinates),
                fit.shrinkage(),
                fit.loss().orElse(Double.NaN),
                fit.tried(),
                effort,
                fit.effort().check(),
                fit.decisions());
    }

    private Fit fit(List<String> coordinates) {
        Effort spent = effort == null ? new Effort(0, 0, null) : Json.record(effort, Effort.class);
        GradientCheck check =
                gradientCheck == null ? spent.releasedCheck() : Json.record(gradientCheck, GradientCheck.class);
        return new Fit(
                MixtureFile.read(mixture, coordinates),
                shrinkage,
                Double.isNaN(loss) ? OptionalDouble.empty() : OptionalDouble.of(loss),
                Tabulate.list(tried, item -> Json.record(item, Fit.Candidate.class)),
                new Fit.Effort(spent.evaluations, spent.gradients, check),
                Stream.ofNullable(decisions)
                        .flatMap(List::stream)
                        .map(item -> Json.record(item, Decision.class))
                        .toList());
    }
}
