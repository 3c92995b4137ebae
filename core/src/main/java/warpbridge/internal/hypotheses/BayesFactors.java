package warpbridge.internal.hypotheses;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.DoubleStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.target.Target;
import warpbridge.internal.verdict.Finding;
import warpbridge.run.BayesFactor;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

/**
 * Some hypotheses under some sets of priors. Each log Bayes factor is log P(H | y) - log P(H), with densities in place of
 * probabilities for a point (Dickey, 1971; Klugkist and Hoijtink, 2007). Each term is a difference of two log constants.
 */
final class BayesFactors {
    /** Places at which a plot gives its densities. */
    private static final int GRID = 61;

    private final List<String> texts;
    private final List<List<PriorChange>> settings;
    private final Points draws;
    private final PriorTerms priorTerms;
    private final Map<String, Hypothesis> hypotheses = new HashMap<>();

    /** By setting and hypothesis. */
    private final List<List<LogConstant>> inPrior;

    private final Map<Variant, SliceConstants> slices = new HashMap<>();

    /** Takes the prior's side, so that what must be refused is refused before any sampling. */
    BayesFactors(
            List<String> texts,
            List<List<PriorChange>> settings,
            Target model,
            Points draws,
            PriorTerms priorTerms,
            ParameterNames names) {
        this.texts = texts;
        this.settings = settings;
        this.draws = draws;
        this.priorTerms = priorTerms;
        inPrior = Tabulate.list(
                settings,
                changes -> Tabulate.list(
                        texts,
                        text -> LogConstant.orNotReached(() -> priorTerms.of(
                                text,
                                hypotheses.computeIfAbsent(
                                        text,
                                        key -> Hypothesis.of(
                                                text, names.parser(text).hypothesis(), model, draws)),
                                changes))));
    }

    /** Takes the posterior's side. */
    void solve(FittedModel fit, OptionalInt watched) {
        Map<Variant, List<Variant>> bySlice =
                new LinkedHashMap<>(Map.of(Variant.FITTED, new ArrayList<>(List.of(Variant.FITTED))));
        for (int s = 0; s < settings.size(); s++) {
            bySlice.get(Variant.FITTED).add(whole(s));
            for (int h = 0; h < texts.size(); h++) {
                restricted(s, h)
                        .ifPresent(variant -> bySlice.computeIfAbsent(variant.slice(), slice -> new ArrayList<>())
                                .add(variant));
            }
        }
        bySlice.forEach((slice, variants) -> slices.put(
                slice,
                new SliceConstants(
                        fit,
                        fit.base().name() + "-slice" + slices.size(),
                        variants,
                        slices.isEmpty() ? watched : OptionalInt.empty())));
    }

    private Variant whole(int setting) {
        return Variant.of(List.of(), settings.get(setting));
    }

    private Optional<Variant> restricted(int setting, int h) {
        return Double.isNaN(inPrior.get(setting).get(h).log())
                ? Optional.empty()
                : Optional.of(Variant.of(hypotheses.get(texts.get(h)).conditions(), settings.get(setting)));
    }

    LogConstant constant(int setting) {
        return slices.get(Variant.FITTED).of(whole(setting));
    }

    double[][] watchedPoints() {
        return slices.get(Variant.FITTED).watchedPoints();
    }

    /** @param shared findings that every row carries */
    List<BayesFactor> rows(int setting, List<Finding> shared) {
        return Tabulate.list(texts.size(), h -> {
            LogConstant prior = inPrior.get(setting).get(h);
            LogConstant factor = restricted(setting, h)
                    .map(variant -> slices.get(variant.slice())
                            .of(variant)
                            .plus(-1, constant(setting))
                            .plus(-1, prior))
                    .map(ratio -> ratio.plus(
                            1,
                            LogConstant.of(
                                    0, "bound", hypotheses.get(texts.get(h)).bias(ratio.log()))))
                    .orElse(prior);
            return row(texts.get(h), factor.with(shared));
        });
    }

    static BayesFactor row(String text, LogConstant factor) {
        List<Warning> warnings = factor.assessment().warnings();
        return new BayesFactor(
                text,
                factor.log(),
                factor.standardError(),
                warnings.isEmpty() ? Verdict.OK : warnings.get(0).severity(),
                warnings,
                factor.assessment().notes());
    }

    /** For the hypotheses that are about one quantity. */
    List<Answers.Densities> densities() {
        return texts.stream()
                .distinct()
                .filter(text -> hypotheses.containsKey(text)
                        && hypotheses.get(text).conditions().size() == 1)
                .map(text -> densities(text, hypotheses.get(text).conditions().get(0)))
                .toList();
    }

    private Answers.Densities densities(String text, Condition condition) {
        Contrast contrast = condition.contrast();
        double[] marks = DoubleStream.of(condition.lower(), condition.upper())
                .filter(end -> Double.isFinite(end)
                        && (condition.isPoint() || end != contrast.limit(-1) && end != contrast.limit(1)))
                .distinct()
                .toArray();
        DoubleSummaryStatistics span = DoubleStream.concat(
                        Arrays.stream(marks),
                        DoubleStream.of(-3, 3).map(z -> contrast.median() + z * contrast.spread()))
                .summaryStatistics();
        double margin = 0.15 * (span.getMax() - span.getMin());
        double from = Math.max(contrast.limit(-1) + margin / 1000, span.getMin() - margin);
        double to = Math.min(contrast.limit(1) - margin / 1000, span.getMax() + margin);
        double[] x = Tabulate.doubles(GRID, k -> from + (to - from) * k / (GRID - 1));
        Points some = draws.resampled(contrast.terms().isEmpty() ? 500 : 4000);
        // A bounded parameter is smoothed in its free coordinate, where it has no edge.
        boolean single = contrast.terms().size() == 1;
        LocalDensity posterior = LocalDensity.of(
                single ? some.x()[contrast.coordinates()[0]] : contrast.at(some.x()), new double[some.size()]);
        return new Answers.Densities(
                text, contrast.label(), marks, x, priorTerms.density(contrast, x), Tabulate.doubles(x, value -> {
                    double at = single ? contrast.coordinateAt(value) : value;
                    double log = posterior.logDensity(at, 3) - (single ? contrast.logSlope(at) : 0);
                    return Double.isNaN(log) && Math.abs(value - contrast.median()) > 2.5 * contrast.spread()
                            ? 0
                            : Math.exp(log);
                }));
    }
}
