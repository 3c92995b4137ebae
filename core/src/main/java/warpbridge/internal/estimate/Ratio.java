package warpbridge.internal.estimate;

import java.util.List;
import java.util.stream.Stream;
import warpbridge.internal.bridge.BridgeVariance;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.engine.Context;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.target.BranchCuts;
import warpbridge.internal.target.Target;
import warpbridge.run.InputException;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.run.Warning;

/** The log ratio of two constants: from an estimate of each, or from one bridge between the two warped densities. */
public final class Ratio {
    private static final String FIRST = "First model: ";
    private static final String OTHER = "Other model: ";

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
        Result one = first.headline();
        Result two = second.headline();
        return first.revised(
                        "log_ratio",
                        one.estimate() - two.estimate(),
                        BridgeVariance.ofIndependent(one.standardError(), two.standardError()),
                        labelled(one.warnings(), two.warnings()),
                        new TypedResult.Counts(two.chains(), two.draws(), two.evaluations()),
                        Details.ofParts(first, second))
                .noting(notes(first.notes(), second.notes()), 0);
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

    /** Both models' warnings, each saying which model it is about. */
    static List<Warning> labelled(List<Warning> first, List<Warning> second) {
        return Stream.concat(
                        first.stream().map(w -> labelled(FIRST, w)),
                        second.stream().map(w -> labelled(OTHER, w)))
                .toList();
    }

    static List<String> notes(List<String> first, List<String> second) {
        return Stream.concat(first.stream().map(FIRST::concat), second.stream().map(OTHER::concat))
                .toList();
    }

    static Warning labelled(String label, Warning warning) {
        return new Warning(warning.code(), label + warning.message(), warning.severity());
    }
}
