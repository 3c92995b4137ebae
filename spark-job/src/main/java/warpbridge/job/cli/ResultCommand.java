package warpbridge.job.cli;

import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Function;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import warpbridge.internal.engine.Context;
import warpbridge.internal.json.Json;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.TypedResult;
import warpbridge.job.report.Report;
import warpbridge.job.store.ResultFolder;
import warpbridge.job.store.StoredCheckpoints;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

/** What the commands that estimate something share: take the folder, open the inputs, run, publish, summarise. */
abstract class ResultCommand implements Callable<Integer> {
    private static final String MIXTURE = "mixture.json";

    @Spec
    private CommandSpec spec;

    @Option(
            names = "--out",
            required = true,
            paramLabel = "DIR",
            description = "The folder for result.json and report.html.")
    private String out;

    @Mixin
    private EngineOptions engine;

    /** The command's work, once its inputs are open. It may add files of its own to the folder. */
    interface Work {
        Outcome outcome(Context context, ResultFolder folder);
    }

    /** Work that gives one estimate. */
    @FunctionalInterface
    interface Estimate extends Work {
        TypedResult run(Context context, ResultFolder folder);

        @Override
        default Outcome outcome(Context context, ResultFolder folder) {
            TypedResult result = run(context, folder);
            return new Outcome(
                    result,
                    result.headline().warnings(),
                    ResultTree.of(result),
                    Summary.of(result),
                    run -> Report.html(result, run));
        }
    }

    /**
     * What is published.
     *
     * @param fit the estimate whose mixture is saved
     * @param page gives the report, from the {@code run} section of the result
     */
    record Outcome(
            TypedResult fit,
            List<Warning> warnings,
            Map<String, Object> tree,
            String summary,
            Function<Map<String, Object>, String> page) {}

    /** Opens the inputs, and notes the settings in the session's record. */
    abstract Work prepare(Session session);

    @Override
    public Integer call() {
        try (Session session =
                        new Session(spec.name(), engine, spec.commandLine().getErr());
                ResultFolder folder = ResultFolder.open(out, session.hadoop(), companions())) {
            try {
                return run(session, folder);
            } catch (RuntimeException e) {
                folder.earlier()
                        .ifPresent(place -> Faults.sayMoved(spec.commandLine().getErr(), place));
                throw e;
            }
        }
    }

    /** A mixture that was given is neither moved nor written again, since it may be this folder's own. */
    private List<String> companions() {
        boolean given = spec.commandLine().getParseResult().hasMatchedOption("--mixture");
        return given ? List.of(ResultFolder.REPORT) : List.of(ResultFolder.REPORT, MIXTURE);
    }

    private int run(Session session, ResultFolder folder) {
        Work work = prepare(session);
        StoredCheckpoints checkpoints = folder.checkpoints(session.record().fingerprint(spec.name()));
        Outcome outcome = work.outcome(new Context(session.engine(List.of()), session.progress(), checkpoints), folder);
        session.progress().close();

        List<String> arguments = spec.root().commandLine().getParseResult().originalArgs();
        Map<String, Object> run =
                session.record().section(arguments, session.progress().seconds(), checkpoints.resumed());
        folder.add(ResultFolder.REPORT, outcome.page.apply(run));
        outcome.fit
                .details()
                .find(Details.MIXTURE)
                .filter(tree -> companions().contains(MIXTURE))
                .ifPresent(tree -> folder.add(MIXTURE, Json.write(tree)));
        outcome.tree.put("run", run);
        folder.publish(Json.write(outcome.tree));
        checkpoints.clear();

        PrintWriter summary = spec.commandLine().getOut();
        summary.print(outcome.summary
                + Summary.ending(
                        outcome.warnings,
                        checkpoints.resumed().size(),
                        folder.pathOf(ResultFolder.RESULT),
                        folder.pathOf(ResultFolder.REPORT)));
        summary.flush();
        return outcome.warnings.stream().anyMatch(warning -> warning.severity() == Verdict.UNRELIABLE)
                ? Faults.UNRELIABLE
                : 0;
    }
}
