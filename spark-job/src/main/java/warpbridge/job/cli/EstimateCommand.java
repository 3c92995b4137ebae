package warpbridge.job.cli;

import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.estimate.Estimator;
import warpbridge.internal.output.TypedResult;
import warpbridge.job.read.FileDraws;
import warpbridge.run.Settings;

@Command(
        name = "estimate",
        description = "Estimate log c, the integral of a model's density, from draws of it: a marginal likelihood.",
        footer = {
            "  warpbridge estimate --draws examples/schools/draws --model examples/schools/Schools.java \\",
            "      --data examples/schools/data.json --out out/schools"
        })
final class EstimateCommand extends ResultCommand {
    @Mixin
    private DrawOptions draws;

    @Mixin
    private ModelOptions model;

    @Mixin
    private SettingsOptions options;

    @Option(
            names = "--fit-on",
            arity = "1..*",
            paramLabel = "PATH",
            description = "Fit the mixture on these independent draws, and bridge all of --draws.")
    private List<String> fitOn;

    @Override
    Estimate prepare(Session session) {
        Settings settings = options.settings(session.hadoop());
        session.record().settings(options.describe(settings));
        Session.Density density = model.load(session, draws.paths());
        DrawSource bridged = draws.open(session, density);
        DrawSource fitted = fitOn == null ? null : session.draws("fit_on", fitOn, density, draws.thinning());
        return (context, folder) -> {
            TypedResult result = Estimator.estimate(bridged, fitted, density.target(), settings, context);
            return bridged instanceof FileDraws files
                    ? session.withLikelihood(result, files, draws.paths(), density, draws.thinning())
                    : result;
        };
    }
}
