package warpbridge.internal.verdict;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import warpbridge.internal.math.Tabulate;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

/**
 * The one place where findings are applied. It corrects the estimate, adds to its error, says which finding explains which,
 * and so gives the warnings, the worst of which is the verdict.
 *
 * @param measured the bridge's own estimate
 * @param measuredError the bridge's own error
 */
public record Assessment(double measured, ErrorBudget measuredError, List<Finding> findings) {
    /** Each cause, with the findings that it brings about in sound draws. Those raise no warning, but keep their part of the error. */
    private static final Map<WarningCode, List<WarningCode>> EXPLAINS = Map.of(
            WarningCode.MODE_MISSED, List.of(WarningCode.SHUFFLED_ROWS),
            WarningCode.SHUFFLED_ROWS,
                    List.of(WarningCode.WRONG_DENSITY, WarningCode.SUSPECT_DENSITY, WarningCode.MODE_WEIGHTS),
            WarningCode.NOT_WEIGHTS,
                    List.of(WarningCode.WRONG_DENSITY, WarningCode.SUSPECT_DENSITY, WarningCode.MODE_WEIGHTS),
            WarningCode.WRONG_DENSITY, List.of(WarningCode.NEIGHBOURS_DISAGREE),
            WarningCode.NOISY_DENSITY, List.of(WarningCode.WRONG_GRADIENT, WarningCode.FOLDS_DISAGREE),
            WarningCode.ROUNDED_DENSITY, List.of(WarningCode.WRONG_GRADIENT, WarningCode.FOLDS_DISAGREE));

    private static final String OTHER = "Other model: ";

    public Assessment {
        findings = findings.stream().distinct().toList();
    }

    /** One row of {@code findings} in the result. {@code explainedBy} is the code of its cause, or null. */
    public record Row(
            String code, Map<String, Number> figures, List<String> parameters, double correction, String explainedBy) {}

    public Assessment with(List<Finding> more) {
        return new Assessment(
                measured,
                measuredError,
                Stream.concat(findings.stream(), more.stream()).toList());
    }

    /** With an error that no finding carries. */
    public Assessment widened(ErrorBudget.Part part, double standardError) {
        return new Assessment(measured, measuredError.plus(part, standardError), findings);
    }

    /** The log ratio of this constant to another, which was estimated from other draws. */
    public Assessment over(Assessment other) {
        return new Assessment(
                measured - other.measured, measuredError.plus(other.measuredError), ofRatio(findings, other.findings));
    }

    /** The findings of a ratio's two models, each saying which it is about. */
    public static List<Finding> ofRatio(List<Finding> first, List<Finding> other) {
        List<Set<String>> improper = Tabulate.list(
                List.of(first, other),
                findings -> findings.stream()
                        .filter(found -> found.is(WarningCode.IMPROPER_PRIOR))
                        .flatMap(found -> found.parameters().stream())
                        .collect(Collectors.toSet()));
        return Stream.of(
                        first.stream().map(found -> found.inRatio("First model: ", 1)),
                        other.stream().map(found -> found.inRatio(OTHER, -1)),
                        unshared(improper).stream())
                .flatMap(findings -> findings)
                .toList();
    }

    /** The finding for a comparison of models, given the parameters whose priors are improper in each. */
    public static Optional<Finding> unshared(List<Set<String>> improper) {
        String names = improper.stream()
                .flatMap(Set::stream)
                .filter(name -> !improper.stream().allMatch(all -> all.contains(name)))
                .distinct()
                .sorted()
                .collect(Collectors.joining(", "));
        return Optional.of(names).filter(any -> !any.isEmpty()).map(WarningCode.IMPROPER_COMPARISON::finding);
    }

    /** A figure with its standard error. */
    public record Measured(double value, double standardError) {}

    /** The log of the prior's integral, where that is known; for a ratio, the first model's less the other's. It is infinite if improper. */
    public Optional<Measured> logPriorMass() {
        return findings.stream()
                .filter(found -> found.is(WarningCode.PRIOR_MASS) || found.is(WarningCode.IMPROPER_PRIOR))
                .map(found -> new Measured(
                        (found.model().equals(OTHER) ? -1 : 1)
                                * found.figures()
                                        .getOrDefault("log_prior_mass", Double.POSITIVE_INFINITY)
                                        .doubleValue(),
                        found.figures().get("standard_error").doubleValue()))
                .reduce((a, b) -> new Measured(a.value + b.value, Math.hypot(a.standardError, b.standardError)));
    }

    /** The estimate less that, where it is finite: a log marginal likelihood, or a log Bayes factor. */
    public Optional<Measured> normalised() {
        return logPriorMass()
                .filter(mass -> Double.isFinite(mass.value))
                .map(mass ->
                        new Measured(estimate() - mass.value, Math.hypot(error().standardError(), mass.standardError)));
    }

    public double estimate() {
        return measured + findings.stream().mapToDouble(Finding::correction).sum();
    }

    public ErrorBudget error() {
        return findings.stream().map(Finding::error).reduce(measuredError, ErrorBudget::plus);
    }

    /** The gravest first. */
    public List<Warning> warnings() {
        return unexplained()
                .filter(warning -> warning.severity() != Verdict.OK)
                .sorted(Comparator.comparing(Warning::severity).reversed())
                .toList();
    }

    /** Sentences on what was done that the user did not ask for, and that is no cause for a warning. */
    public List<String> notes() {
        return unexplained()
                .filter(warning ->
                        warning.severity() == Verdict.OK && !warning.message().isEmpty())
                .map(Warning::message)
                .toList();
    }

    public List<Row> rows() {
        return Tabulate.list(
                findings,
                found -> new Row(
                        found.warning().code(),
                        found.figures(),
                        found.parameters(),
                        found.correction(),
                        cause(found).orElse(null)));
    }

    private Stream<Warning> unexplained() {
        return findings.stream()
                .filter(found -> cause(found).isEmpty())
                .map(Finding::warning)
                .distinct();
    }

    private Optional<String> cause(Finding effect) {
        return findings.stream()
                .filter(cause -> cause.model().equals(effect.model())
                        && EXPLAINS.entrySet().stream()
                                .anyMatch(rule -> cause.is(rule.getKey())
                                        && rule.getValue().stream().anyMatch(effect::is)))
                .map(cause -> cause.warning().code())
                .findFirst();
    }
}
