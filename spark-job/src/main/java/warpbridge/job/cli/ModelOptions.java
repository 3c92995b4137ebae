package warpbridge.job.cli;

import java.util.List;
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

    Session.Density load(Session session, List<String> draws) {
        return session.density("", model, data, draws);
    }
}
