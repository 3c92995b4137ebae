package warpbridge.job.read;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.ColumnSum;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.evidence.ColumnRoles;
import warpbridge.internal.evidence.LikelihoodMoments;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.output.Details;
import warpbridge.internal.target.DeclaredCoordinates;
import warpbridge.job.read.conventions.ChainSurvey;
import warpbridge.job.read.conventions.Conventions;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.job.storage.HadoopSettings;

/** Chains that are read for their own log density or log likelihood, and not for a model's parameters. */
public record RecordedFiles(ColumnRoles roles, FileDraws draws) {
    /** @param hadoop may be null, as for {@link InputFiles#on} */
    public static RecordedFiles open(
            List<String> paths, Conventions.Given given, ReadOptions options, Engine engine, HadoopSettings hadoop) {
        ColumnRoles roles = Conventions.roles(survey(paths, given, options, engine, hadoop), given);
        List<Variable> all = roles.variables();
        WantedVariables sought = WantedVariables.withRecorded(
                all, DeclaredCoordinates.of(roles.declaration()).variables().size());
        return new RecordedFiles(
                roles, new FileDraws(new FileSet(paths, sought, options, engine, hadoop), null, options, engine));
    }

    /** The moments of the log likelihood, if the draws that were opened from these paths have one. It takes a scan of that column. */
    public static Optional<Details.LogLikelihood> likelihood(
            FileDraws opened,
            List<String> paths,
            List<Variable> parameters,
            ReadOptions options,
            Engine engine,
            HadoopSettings hadoop) {
        if (!Conventions.mayHoldLikelihood(opened.format(), opened.ignored())) {
            return Optional.empty();
        }
        ColumnSum sum = Conventions.logLikelihood(survey(paths, Conventions.Given.NOTHING, options, engine, hadoop));
        if (sum == null) {
            return Optional.empty();
        }
        // A parameter tells the chains from the other tables in their folder, and an array without names needs them
        // all.
        List<Variable> some = opened.format().startsWith("NumPy") ? parameters : parameters.subList(0, 1);
        List<Variable> all = Stream.concat(
                        some.stream(), sum.names().stream().map(name -> new Variable(name, List.of())))
                .toList();
        List<String> names = Variable.columnNames(all);
        try (FileDraws draws = new FileDraws(
                new FileSet(paths, WantedVariables.withRecorded(all, some.size()), options, engine, hadoop),
                null,
                options,
                engine)) {
            return Optional.of(LikelihoodMoments.of(
                    draws,
                    new Timeline(draws.layout()),
                    block -> new Block(
                            block.chain(),
                            block.start(),
                            new double[][] {sum.at(block, names)},
                            block.weights(),
                            null,
                            block.origin())));
        }
    }

    private static ChainSurvey survey(
            List<String> paths, Conventions.Given given, ReadOptions options, Engine engine, HadoopSettings hadoop) {
        FileSet headers = new FileSet(
                paths,
                WantedVariables.withRecorded(Tabulate.list(given.names(), name -> new Variable(name, List.of(0))), 0),
                options,
                engine,
                hadoop);
        OpenFile first = headers.files().get(0);
        return new ChainSurvey(
                first.file(),
                first.format(),
                Stream.concat(
                                headers.ignored().stream(),
                                Stream.ofNullable(first.roles().get("log density")))
                        .toList(),
                first.sampling().facts());
    }
}
