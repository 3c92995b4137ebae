package warpbridge.internal.estimate;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.engine.Context;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.target.BranchCuts;
import warpbridge.internal.target.Target;
import warpbridge.internal.verdict.Decision;
import warpbridge.run.InputException;
import warpbridge.run.Settings;

/** The log ratio of two constants: from an estimate of each, or from one bridge between the two warped densities. */
public final class Ratio {

    private Ratio() {}

    public static TypedResult estimate(
            DrawSource draws,
            Target target,
            DrawSource otherDraws,
            Target otherTarget,
            Settings settings,
            Context context) {
        if (settings.mixture().isPresent()) {
            throw new InputException(
                    "--mixture",
                    "a ratio needs a mixture for each model",
                    "Run estimate for each model with its mixture, and then compare.");
        }
        if (settings.isDirect() && settings.searchesModes()) {
            throw new InputException(
                    "--search-modes", "a direct bridge has no constant to add a mode to", "Use --via separate.");
        }
        if (settings.isDirect()) {
            return DirectRatio.estimate(
                    draws,
                    BranchCuts.on(draws, target),
                    otherDraws,
                    BranchCuts.on(otherDraws, otherTarget),
                    settings,
                    context);
        }
        Settings each = settings.targetError().isPresent()
                ? settings.withTargetError(settings.targetError().getAsDouble() / Math.sqrt(2))
                : settings;
        TypedResult first = Estimator.estimate("first", draws, null, target, share(each, draws, otherDraws), context);
        TypedResult second =
                Estimator.estimate("second", otherDraws, null, otherTarget, share(each, otherDraws, draws), context);
        List<TypedResult> parts = Stream.of(first, second)
                .map(part -> new TypedResult(
                        part.subject(), part.assessment(), part.details().with(Details.MIXTURE, null)))
                .toList();
        List<Decision> decisions = IntStream.range(0, 2)
                .boxed()
                .flatMap(k -> parts.get(k).details().get(Details.DECISIONS).stream()
                        .map(made -> new Decision(
                                (k == 0 ? "first model: " : "other model: ") + made.subject(),
                                made.choice(),
                                made.reason())))
                .toList();
        return new TypedResult(
                first.subject()
                        .of(
                                "log_ratio",
                                first.subject().chains() + second.subject().chains(),
                                first.subject().draws() + second.subject().draws()),
                first.assessment().over(second.assessment()),
                Details.NONE
                        .with(Details.DECISIONS, decisions)
                        .with(Details.PARTS, parts)
                        .with(
                                Details.GRADIENTS,
                                first.details().get(Details.GRADIENTS)
                                        + second.details().get(Details.GRADIENTS)));
    }

    /** The settings, with one model's share of the cap on evaluations. */
    static Settings share(Settings settings, DrawSource own, DrawSource other) {
        double share = own.layout().draws()
                / (double) (own.layout().draws() + other.layout().draws());
        return settings.maxEvaluations().isEmpty()
                ? settings
                : settings.withMaxEvaluations(
                        Math.max(1, (long) (settings.maxEvaluations().getAsLong() * share)));
    }
}
