package warpbridge.job.cli;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Option;

/** A model and its data. */
final class ModelOptions {
    @Option(
            names = "--model",
            required = true,
            paramLabel = "MODEL",
            description = "A .java, .py, .R or .stan file, a BridgeStan library, or the name of a class.")
    private String model;

    @Option(
            names = "--data",
            paramLabel = "FILE",
            description = "The model's data: JSON in Stan's layout, an R dump, or an .rds or .RData file.")
    private String data;

    @Option(
            names = "--describe",
            paramLabel = "KEY=TEXT",
            description =
                    "A fact about the model, for the report: its title, its priors, or the call that repeats the run.")
    private Map<String, String> description = new LinkedHashMap<>();

    Session.Density load(Session session, List<String> draws) {
        session.record().describe(description);
        return session.density("", model, data, draws);
    }
}
