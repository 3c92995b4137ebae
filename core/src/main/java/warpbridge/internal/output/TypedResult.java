package warpbridge.internal.output;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import warpbridge.internal.json.Json;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.names.SettingNames;
import warpbridge.internal.verdict.Assessment;
import warpbridge.run.Result;
import warpbridge.run.Warning;

/** A result as the estimator hands it to the report: what was estimated, the estimate with its findings, and typed details. */
public record TypedResult(Subject subject, Assessment assessment, Details details) implements Json.Stored {
    /** What was estimated, how, and from what. See {@link Result}. */
    public record Subject(
            String quantity, String method, int components, int dimension, int chains, long draws, long seed) {
        /** The same method, for another quantity or from other draws. */
        public Subject of(String otherQuantity, int otherChains, long otherDraws) {
            return new Subject(otherQuantity, method, components, dimension, otherChains, otherDraws, seed);
        }
    }

    /** The result without its details. */
    public Result headline() {
        return new Result(
                subject.quantity,
                assessment.estimate(),
                assessment.error().standardError(),
                assessment.warnings(),
                subject.method,
                subject.components,
                subject.dimension,
                subject.chains,
                subject.draws,
                evaluations(),
                subject.seed,
                Map.of());
    }

    private long evaluations() {
        return details.find(Details.STAGES).orElse(List.of()).stream()
                        .mapToLong(Details.Stage::evaluations)
                        .sum()
                + details.find(Details.PARTS).orElse(List.of()).stream()
                        .mapToLong(TypedResult::evaluations)
                        .sum();
    }

    /** Everything beyond the headline, as maps and lists. */
    public Map<String, Object> sections() {
        Map<String, Object> sections =
                new LinkedHashMap<>(assessment.notes().isEmpty() ? Map.of() : Map.of("notes", assessment.notes()));
        BiConsumer<String, Assessment.Measured> put = (name, figure) -> {
            sections.put(name, figure.value());
            sections.put(name + "_error", figure.standardError());
        };
        assessment.logPriorMass().ifPresent(mass -> put.accept("log_prior_mass", mass));
        assessment
                .normalised()
                .ifPresent(value -> put.accept(
                        subject.quantity.equals("log_ratio") ? "log_bayes_factor" : "log_marginal_likelihood", value));
        sections.put("error_budget", Json.tree(assessment.error().entries()));
        sections.put("findings", Json.tree(assessment.rows()));
        sections.putAll(details.fields());
        return sections;
    }

    /** The public form. Its warnings name Java's settings. */
    public Result result() {
        return headline()
                .with(
                        Tabulate.list(
                                assessment.warnings(),
                                w -> new Warning(w.code(), SettingNames.inJava(w.message()), w.severity())),
                        sections());
    }

    @Override
    public Object stored() {
        return result();
    }
}
