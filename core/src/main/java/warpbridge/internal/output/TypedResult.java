package warpbridge.internal.output;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import warpbridge.internal.bridge.BridgeVariance;
import warpbridge.internal.json.Json;
import warpbridge.internal.names.SettingNames;
import warpbridge.run.Result;
import warpbridge.run.Warning;

/**
 * A result as the estimator hands it to the report: the headline, whose own details are empty, and typed details.
 *
 * @param notes sentences on what was done that the user did not ask for, and that is no cause for a warning
 */
public record TypedResult(Result headline, Details details, List<String> notes) implements Json.Stored {
    public TypedResult(Result headline, Details details) {
        this(headline, details, List.of());
    }

    /** The same result with these notes, and with the error of what they tell of added to its own. */
    public TypedResult noting(List<String> sentences, double addedError) {
        TypedResult widened = revised(
                headline.quantity(),
                headline.estimate(),
                BridgeVariance.ofIndependent(headline.standardError(), addedError),
                headline.warnings(),
                new Counts(0, 0, 0),
                details);
        return new TypedResult(widened.headline, details, sentences);
    }

    /** The public form. Its warnings name Java's settings, and its details are a view of the typed ones as maps and lists. */
    public Result result() {
        Map<String, Object> sections = new LinkedHashMap<>(notes.isEmpty() ? Map.of() : Map.of("notes", notes));
        sections.putAll(details.fields());
        return headline.with(
                headline.warnings().stream()
                        .map(w -> new Warning(w.code(), SettingNames.inJava(w.message()), w.severity()))
                        .toList(),
                sections);
    }

    @Override
    public Object stored() {
        return result();
    }

    /** A result that is built on this one's bridge, and keeps its method and its seed. */
    public TypedResult revised(
            String quantity,
            double estimate,
            double error,
            List<Warning> warnings,
            Counts added,
            Details otherDetails) {
        Result was = headline;
        return new TypedResult(
                new Result(
                        quantity,
                        estimate,
                        error,
                        warnings,
                        was.method(),
                        was.components(),
                        was.dimension(),
                        was.chains() + added.chains,
                        was.draws() + added.draws,
                        was.evaluations() + added.evaluations,
                        was.seed(),
                        Map.of()),
                otherDetails,
                notes);
    }

    public record Counts(int chains, long draws, long evaluations) {}
}
