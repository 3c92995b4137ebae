package warpbridge.job.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.estimate.Ratio;
import warpbridge.run.Settings;

@Command(
        name = "ratio",
        description = "Estimate log(c / c_other) for two models: a log Bayes factor, a free-energy difference.",
        footer = {
            "  warpbridge ratio --draws fit1/ --model one.py --data data.json \\",
            "      --other-draws fit2/ --other-model two.py --other-data data.json --out out/ratio"
        })
final class RatioCommand extends ResultCommand {
    enum Via {
        SEPARATE,
        DIRECT
    }

    @Mixin
    private DrawOptions draws;

    @Mixin
    private ModelOptions model;

    @Option(names = "--other-draws", arity = "1..*", paramLabel = "PATH", description = "The draws of the other model.")
    private List<String> otherPaths = new ArrayList<>();

    @Option(names = "--other-table", paramLabel = "NAME", description = "Or a table that holds them.")
    private String otherTable;

    @Option(
            names = "--other-model",
            required = true,
            paramLabel = "MODEL",
            description = "The model in the denominator.")
    private String otherModel;

    @Option(names = "--other-data", paramLabel = "FILE", description = "Its data. It does not inherit --data.")
    private String otherData;

    @Option(
            names = "--via",
            paramLabel = "WAY",
            description =
                    "separate (default) estimates each constant. direct bridges the two warped densities, and needs equal dimensions.")
    private Via via = Via.SEPARATE;

    @Mixin
    private SettingsOptions options;

    @Override
    Estimate prepare(Session session) {
        DrawOptions.requireOne("other-", otherPaths, otherTable);
        Settings settings = options.settings(session.hadoop()).withDirect(via == Via.DIRECT);
        session.record().settings(Map.of("via", Values.Choice.show(via)));
        session.record().settings(options.describe(settings));
        Session.Density first = model.load(session, draws.paths());
        Session.Density other = session.density("other_", otherModel, otherData, otherPaths);
        if (draws.isTable() || otherTable != null) {
            session.spark();
        }
        session.engine(
                Stream.concat(draws.paths().stream(), otherPaths.stream()).toList());
        DrawSource firstDraws = draws.open(session, first);
        DrawSource otherDraws = otherTable == null
                ? session.draws("other_draws", otherPaths, other, draws.thinning())
                : session.table("other_draws", otherTable, other, draws.thinning());
        return (context, folder) ->
                Ratio.estimate(firstDraws, first.target(), otherDraws, other.target(), settings, context);
    }
}
