package warpbridge.job.checking;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.estimate.BridgedPrior;
import warpbridge.internal.estimate.Estimator;
import warpbridge.internal.json.Json;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.target.Target;
import warpbridge.internal.verdict.Assessment;
import warpbridge.internal.verdict.ErrorBudget;
import warpbridge.job.read.FileDraws;
import warpbridge.job.report.Figures;
import warpbridge.job.report.TextTable;
import warpbridge.job.text.InputFile;
import warpbridge.run.InputException;
import warpbridge.run.Settings;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

/** What a run would read and cost, in words, so that a user finds a mistake before the cluster does. */
public final class Check {
    private static final int MOST_NAMES = 12;
    private static final int MOST_ROWS = 20;

    private final FileDraws draws;
    private final Target target;
    private final Settings settings;

    public Check(FileDraws draws, Target target, Settings settings) {
        this.draws = draws;
        this.target = target;
        this.settings = settings;
    }

    /** Hands over one paragraph after another. A fault that would stop the run is thrown. */
    public void run(Consumer<String> paragraphs) {
        paragraphs.accept(input());
        Survey survey = Survey.of(draws, target);
        paragraphs.accept(columns(survey));
        Probes probes = new Probes(survey.probes(), target);
        paragraphs.accept(probes.table(draws.layout().recorded()));
        probes.requireDensity();
        for (Warning warning : warnings(probes)) {
            paragraphs.accept(Json.tree(warning.severity()) + " [" + warning.code() + "]: " + warning.message() + "\n");
        }
        if (survey.moved() > 0) {
            paragraphs.accept("warning: " + Figures.count(survey.moved(), "value")
                    + " rounded onto a bound will be moved inside.\n");
        }
        paragraphs.accept(cost(probes.secondsPerEvaluation()));
    }

    private boolean isPartial() {
        return draws.share() < 1;
    }

    private List<Warning> warnings(Probes probes) {
        List<Warning> warnings = new ArrayList<>(draws.warnings());
        warnings.addAll(target.warnings());
        warnings.addAll(
                new Assessment(0, ErrorBudget.NONE, BridgedPrior.audit(target, probes.points(), settings)).warnings());
        try {
            warnings.addAll(Estimator.screen(draws, target, settings));
        } catch (InputException e) {
            if (!isPartial()) {
                throw e;
            }
            warnings.add(new Warning(
                    "part_refused",
                    "The part that was read would be refused alone. " + e.getMessage(),
                    Verdict.WARNING));
        }
        return warnings;
    }

    private String input() {
        Layout layout = draws.layout();
        TextTable table = new TextTable("format", draws.format())
                .add("files", some(draws.files().stream().map(InputFile::name).toList(), 4));
        if (!draws.skipped().isEmpty()) {
            table.add("other files", some(draws.skipped(), 4) + " (not read)");
        }
        if (isPartial()) {
            table.add(
                    "read",
                    "the first " + Figures.significant(100 * draws.share(), 2) + "% of about "
                            + Figures.count(whole().draws(), "draw") + "; the figures below are for that part");
        }
        if (draws.endsBeforeDraws()) {
            table.add("burn-in", "that part ends inside the warm-up or burn-in, so it shows rows that a run will drop");
        }
        long shortest = Arrays.stream(layout.lengths()).min().orElseThrow();
        long longest = Arrays.stream(layout.lengths()).max().orElseThrow();
        String chain = layout.order() == Layout.Order.ENSEMBLE ? "walker" : "chain";
        table.add(
                "draws",
                Figures.count(layout.draws()) + (layout.weighted() ? ", weighted," : "") + " in "
                        + Figures.count(layout.chains(), chain) + " of " + Figures.count(shortest)
                        + (longest > shortest ? " to " + Figures.count(longest) : "")
                        + (draws.warmUpRows() > 0
                                ? ", after " + Figures.count(draws.warmUpRows(), "warm-up row")
                                : ""));
        List<String> parameters = Tabulate.list(
                target.variables(),
                variable -> variable.name() + (variable.shape().isEmpty() ? "" : variable.shape()));
        table.add(
                "parameters",
                some(parameters, MOST_NAMES) + " (" + Figures.count(target.dimension(), "free coordinate") + ")");
        draws.roles().forEach((role, column) -> table.add(role + " column", column));
        return table.add("ignored columns", ignored()).toString();
    }

    /** The elements of one quantity are counted, so that a thousand of them hide no other name. */
    private String ignored() {
        Map<String, List<String>> byName = new LinkedHashMap<>();
        for (String column : draws.ignored()) {
            byName.computeIfAbsent(column.replaceFirst("(\\[.*]|(\\.\\d+)+)$", ""), name -> new ArrayList<>())
                    .add(column);
        }
        List<String> names = new ArrayList<>();
        byName.forEach((name, columns) -> names.add(
                columns.size() == 1 ? columns.get(0) : name + " (" + Figures.count(columns.size(), "column") + ")"));
        return names.isEmpty() ? "none" : some(names, 2 * MOST_NAMES);
    }

    private String columns(Survey survey) {
        List<String> names = Variable.columnNames(target.variables());
        TextTable table = new TextTable("Parameter", "Column", "Least", "Mean", "Greatest");
        for (int i = 0; i < Math.min(names.size(), MOST_ROWS); i++) {
            table.add(
                    names.get(i),
                    draws.used().get(i),
                    Figures.significant(survey.least(i), 4),
                    Figures.significant(survey.mean(i), 4),
                    Figures.significant(survey.greatest(i), 4));
        }
        return table + (names.size() > MOST_ROWS ? "and " + Figures.count(names.size() - MOST_ROWS) + " more\n" : "");
    }

    private String cost(double secondsPerEvaluation) {
        long evaluations = Estimator.plannedEvaluations(whole(), settings);
        return "A full run takes about " + Figures.count(evaluations, "evaluation") + " of the density"
                + (settings.targetError().isPresent() ? ", or more to meet --target-error" : "")
                + (settings.searchesModes() ? ", besides those of --search-modes" : "") + ".\nAt "
                + Figures.significant(1000 * secondsPerEvaluation, 2) + " ms each, that is about "
                + Figures.duration(evaluations * secondsPerEvaluation) + " on one core, besides reading and fitting.";
    }

    /** The layout that all the input would have, if the rest is like the part that was read. */
    private Layout whole() {
        Layout part = draws.layout();
        long[] lengths = Arrays.stream(part.lengths())
                .map(length -> Math.round(length / draws.share()))
                .toArray();
        return new Layout(lengths, part.order(), part.weighted(), part.recorded());
    }

    private static String some(List<String> names, int most) {
        return String.join(", ", names.subList(0, Math.min(most, names.size())))
                + (names.size() > most ? " and " + Figures.count(names.size() - most) + " more" : "");
    }
}
