package warpbridge.internal.output;

import java.util.List;
import java.util.Map;
import warpbridge.internal.json.Json;
import warpbridge.internal.names.SettingNames;
import warpbridge.run.Result;
import warpbridge.run.Warning;

/** A result as the estimator hands it to the report: the headline, whose own details are empty, and typed details. */
public record TypedResult(Result headline, Details details) implements Json.Stored {
    /** The public form. Its warnings name Java's settings, and its details are a view of the typed ones as maps and lists. */
    public Result result() {
        return headline.with(
                headline.warnings().stream()
                        .map(w -> new Warning(w.code(), SettingNames.inJava(w.message()), w.severity()))
                        .toList(),
                Json.fields(details));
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
                otherDetails);
    }

    public record Counts(int chains, long draws, long evaluations) {}
}
