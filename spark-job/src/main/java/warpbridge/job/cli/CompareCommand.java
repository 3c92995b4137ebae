package warpbridge.job.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import org.apache.hadoop.conf.Configuration;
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
import warpbridge.job.store.ResultFolder;
import warpbridge.run.Verdict;

@Command(
        name = "compare",
        description = "Bayes factors and posterior model probabilities, with their errors, from finished estimates.",
        footer = "  warpbridge compare out/pima-1 out/pima-2 --prior 0.25,0.75 --out out/pima")
final class CompareCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Parameters(
            arity = "1..*",
            paramLabel = "DIR",
            description = "Two or more folders that estimate or sample wrote. Bayes factors are against the first.")
    private List<String> given;

    @Option(
            names = "--prior",
            split = ",",
            paramLabel = "P",
            description = "The models' prior probabilities or odds, in order. By default they are equal.")
    private List<Double> prior = new ArrayList<>();

    @Option(
            names = "--name",
            paramLabel = "NAME",
            description = "A model's name; give it once for each folder. By default, the folder's name.")
    private List<String> names = new ArrayList<>();

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "A folder for the comparison's result.json and report.html.")
    private String out;

    @Option(names = "--json", description = "Print the result as JSON, in place of the table.")
    private boolean json;

    @Mixin
    private EngineOptions engine;

    @Override
    public Integer call() {
        try (Session session =
                new Session(spec.name(), engine, spec.commandLine().getErr())) {
            Entries entries = new Entries(given, names);
            if (out == null) {
                return compare(entries, session.hadoop(), null);
            }
            entries.requireApartFrom(out);
            try (ResultFolder folder = ResultFolder.open(out, session.hadoop())) {
                return compare(entries, session.hadoop(), folder);
            }
        }
    }

    /** @param folder null to write no files */
    private int compare(Entries entries, Configuration hadoop, ResultFolder folder) {
        Comparison comparison = Comparison.of(entries.read(hadoop), prior);
        Map<String, Object> tree = Json.fields(comparison);
        Map<String, Object> run = new TreeMap<>(Map.of(
                "command",
                        Secrets.hide(spec.root().commandLine().getParseResult().originalArgs()),
                "directory", System.getProperty("user.dir"),
                "inputs", Map.of("estimates", Secrets.hide(given)),
                "versions", Map.of("warpbridge", Version.number())));
        tree.put("run", run);
        ComparisonView view = new ComparisonView(comparison);
        String text = view.text();
        if (folder != null) {
            folder.add(ResultFolder.REPORT, view.html(run));
            folder.publish(Json.write(tree));
            text += "Report: " + folder.pathOf(ResultFolder.REPORT) + "\n";
        }
        spec.commandLine().getOut().print(json ? Json.write(tree) : text);
        return comparison.verdict() == Verdict.UNRELIABLE ? Faults.UNRELIABLE : 0;
    }
}
