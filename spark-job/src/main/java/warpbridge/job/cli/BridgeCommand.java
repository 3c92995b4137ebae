package warpbridge.job.cli;

import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import warpbridge.internal.estimate.ValuesBridge;
import warpbridge.run.Settings;

@Command(
        name = "bridge",
        description =
                "Estimate free energies (BAR, MBAR) from log densities computed elsewhere, or log c from a tempered run.",
        footer = "  warpbridge bridge --values energies.csv --out out/bridge")
final class BridgeCommand extends ResultCommand {
    @Option(
            names = "--values",
            required = true,
            arity = "1..*",
            paramLabel = "PATH",
            description =
                    "Tables with source (1 to K) and log_q1 to log_qK, or with beta and log_likelihood; and optionally chain and draw.")
    private List<String> paths;

    @Mixin
    private ThinningOptions thinning;

    @Mixin
    private AveragingOptions averages;

    @Mixin
    private BridgeOptions options;

    @Override
    Estimate prepare(Session session) {
        Settings settings = options.apply(Settings.defaults());
        session.record().settings(BridgeOptions.describe(settings));
        var values = session.values(paths, averages.averaging(), thinning);
        return (context, folder) -> ValuesBridge.estimate(values.columns(), values.sources(), settings, context);
    }
}
