package warpbridge.job.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.function.Function;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import warpbridge.internal.json.Json;
import warpbridge.job.compare.Comparison;
import warpbridge.job.compare.ComparisonView;
import warpbridge.job.compare.Entries;
import warpbridge.job.compare.Entry;
import warpbridge.job.compare.Tension;
import warpbridge.job.compare.TensionView;
import warpbridge.job.store.ResultFolder;
import warpbridge.run.InputException;
import warpbridge.run.Verdict;

/** What the commands that read finished estimates share. */
abstract class FinishedRunsCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Option(
            names = "--name",
            paramLabel = "NAME",
            description = "A run's name; give it once for each folder. By default, the folder's name.")
    private List<String> names = new ArrayList<>();

    @Option(names = "--out", paramLabel = "DIR", description = "A folder for result.json and report.html.")
    private String out;

    @Option(names = "--json", description = "Print the result as JSON, in place of the table.")
    private boolean json;

    @Mixin
    private EngineOptions engine;

    /** @param page gives the report, from the {@code run} section of the result */
    record Outcome(Record result, Verdict verdict, String text, Function<Map<String, Object>, String> page) {}

    abstract List<String> folders();

    abstract Outcome outcome(List<Entry> entries);

    @Override
    public Integer call() {
        try (Session session =
                new Session(spec.name(), engine, spec.commandLine().getErr())) {
            Entries entries = new Entries(folders(), names);
            if (out == null) {
                return publish(outcome(entries.read(session.hadoop())), null);
            }
            entries.requireApartFrom(out);
            try (ResultFolder folder = ResultFolder.open(out, session.hadoop())) {
                return publish(outcome(entries.read(session.hadoop())), folder);
            }
        }
    }

    /** @param folder null to write no files */
    private int publish(Outcome outcome, ResultFolder folder) {
        Map<String, Object> tree = Json.fields(outcome.result);
        Map<String, Object> run = new TreeMap<>(Map.of(
                "command",
                        Secrets.hide(spec.root().commandLine().getParseResult().originalArgs()),
                "directory", System.getProperty("user.dir"),
                "inputs", Map.of("estimates", Secrets.hide(folders())),
                "versions", Map.of("warpbridge", Version.number())));
        tree.put("run", run);
        String text = outcome.text;
        if (folder != null) {
            folder.add(ResultFolder.REPORT, outcome.page.apply(run));
            folder.publish(Json.write(tree));
            text += "Report: " + folder.pathOf(ResultFolder.REPORT) + "\n";
        }
        spec.commandLine().getOut().print(json ? Json.write(tree) : text);
        return outcome.verdict == Verdict.UNRELIABLE ? Faults.UNRELIABLE : 0;
    }

    @Command(
            name = "compare",
            description =
                    "Bayes factors and posterior model probabilities, with their errors, from finished estimates.",
            footer = "  warpbridge compare out/pima-1 out/pima-2 --prior 0.25,0.75 --out out/pima")
    static final class Compare extends FinishedRunsCommand {
        @Parameters(
                arity = "1..*",
                paramLabel = "DIR",
                description =
                        "Two or more folders that estimate, evidence or sample wrote. Bayes factors are against the first.")
        private List<String> given;

        @Option(
                names = "--prior",
                split = ",",
                paramLabel = "P",
                description = "The models' prior probabilities or odds, in order. By default they are equal.")
        private List<Double> prior = new ArrayList<>();

        @Override
        List<String> folders() {
            return given;
        }

        @Override
        Outcome outcome(List<Entry> entries) {
            Comparison comparison = Comparison.of(entries, prior);
            ComparisonView view = new ComparisonView(comparison);
            return new Outcome(comparison, comparison.verdict(), view.text(), view::html);
        }
    }

    @Command(
            name = "tension",
            description = "How far data sets disagree, from a run on all of them and a run on each.",
            footer = "  warpbridge tension out/both out/cmb out/supernovae --out out/tension")
    static final class OfTension extends FinishedRunsCommand {
        @Parameters(
                arity = "1..*",
                paramLabel = "DIR",
                description =
                        "The joint run's folder, and then those of two or more separate runs under the same priors.")
        private List<String> given;

        @Override
        List<String> folders() {
            if (given.size() < 3) {
                throw new InputException(
                        "tension", "it needs three folders or more", "Give the joint run, and then each separate one.");
            }
            return given;
        }

        @Override
        Outcome outcome(List<Entry> entries) {
            Tension tension = Tension.of(entries);
            TensionView view = new TensionView(tension);
            return new Outcome(tension, tension.verdict(), view.text(), view::html);
        }
    }
}
