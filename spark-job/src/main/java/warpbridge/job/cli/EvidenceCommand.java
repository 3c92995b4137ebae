package warpbridge.job.cli;

import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import warpbridge.internal.evidence.Evidence;
import warpbridge.job.read.RecordedFiles;
import warpbridge.job.read.conventions.Conventions;
import warpbridge.run.Settings;

@Command(
        name = "evidence",
        description = "Estimate log c from chains and their recorded log density alone, with no model to call.",
        footer = {
            "  warpbridge evidence --draws chains/ --out out/evidence",
            "  warpbridge evidence --draws fit.csv --log-density log_q --parameters \"real mu; real<lower=0> tau;\" --out out/fit"
        })
final class EvidenceCommand extends ResultCommand {
    @Mixin
    private DrawOptions draws;

    @Option(
            names = "--log-density",
            paramLabel = "COLUMN",
            description =
                    "The column that holds log q on the scale of the parameters' columns; -COLUMN for its negative. By default it is the sampler's own.")
    private String logDensity;

    @Option(
            names = "--parameters",
            paramLabel = "DECLARATION",
            description =
                    "The sampled columns and their bounds, as in Stan. By default the files beside the chains say.")
    private String parameters;

    @Option(
            names = "--log-likelihood",
            paramLabel = "COLUMN",
            description = "The column whose moments tension needs, if it has no usual name.")
    private String logLikelihood;

    @Option(
            names = "--target-error",
            paramLabel = "E",
            description = "The error to which the fitted density is integrated (default 0.001).")
    private Double targetError;

    @Mixin
    private SeedOptions options;

    @Override
    Estimate prepare(Session session) {
        Settings seeded = options.apply(Settings.defaults());
        Settings settings = targetError == null ? seeded : seeded.withTargetError(targetError);
        session.record().settings(SeedOptions.describe(settings));
        settings.targetError().ifPresent(error -> session.record().settings(Map.of("target_error", error)));
        RecordedFiles chains = session.chains(
                draws.files(), new Conventions.Given(parameters, logDensity, logLikelihood), draws.thinning());
        return (context, folder) -> Evidence.estimate(chains.draws(), chains.roles(), settings, context);
    }
}
