package warpbridge.job.read.delimited;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import warpbridge.internal.draws.Layout;
import warpbridge.job.read.table.Neighbours;
import warpbridge.job.read.table.NotDraws;
import warpbridge.job.read.table.RunMetadata;
import warpbridge.job.read.table.Table;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.job.text.DecodedContent;
import warpbridge.job.text.InputFile;
import warpbridge.job.text.Lines;
import warpbridge.job.text.TextFiles;
import warpbridge.run.InputException;

/** The chains of GetDist, Cobaya and MontePython: weight, minus log posterior, then the parameters. */
public final class GetDist {
    private static final List<String> LEADING = List.of("weight", "minuslogpost");
    private static final Pattern CHAIN_FILE =
            Pattern.compile("(?is)(.*?)([._]\\d+)?(\\.(?:txt|csv|dat))?(?:\\.gz)?\\z");
    private static final Pattern TEMPERATURE = Pattern.compile("(?m)^[ \\t]*temperature *[:=] *(\\d+\\.?\\d*)");
    private static final Pattern SAMPLER = Pattern.compile("(?m)^sampler: *\\n +([\\w.]+):");
    private static final String NAMES = ".paramnames";

    private GetDist() {}

    static boolean isHeader(List<String> names) {
        return names.size() > 2 && names.subList(0, 2).equals(LEADING);
    }

    private static String root(InputFile file) {
        return CHAIN_FILE
                .matcher(file.baseName())
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
    }

    /** Cobaya names the columns in the first line. */
    static Table withHeader(Head head, Header header, WantedVariables sought, Neighbours neighbours)
            throws IOException {
        InputFile file = head.content().file();
        if (file.baseName().matches("(?s).*\\.(minimum|bestfit)\\.txt")) {
            throw new NotDraws(
                    NotDraws.Kind.COMPANION,
                    head.place(),
                    "this is the output of Cobaya's minimizer, not a sample from the posterior",
                    "Give the chain files.");
        }
        return new Table(
                "Cobaya",
                header.names(),
                run(file, root(file), temperature(head, header), sought, neighbours)
                        .inRun(root(file), 0),
                TextSlice.slicer(head.content(), header.dialect(), head.rowOrEnd(header.firstRow()), false));
    }

    /** GetDist keeps the names in a file of their own. */
    static Optional<Table> withNamesBeside(Head head, WantedVariables sought, Neighbours neighbours)
            throws IOException {
        InputFile file = head.content().file();
        Optional<InputFile> namesFile = beside(file, neighbours, NAMES);
        if (namesFile.isEmpty()) {
            return Optional.empty();
        }
        List<String> names = new ArrayList<>(LEADING);
        names.addAll(names(namesFile.get()));
        int cells = head.row(0).cells(Dialect.BLANKS).size();
        if (cells != names.size()) {
            throw new InputException(
                    head.place(head.row(0)),
                    "the row has " + cells + " cells, but " + namesFile.get().name() + " names " + (names.size() - 2)
                            + " parameters to follow the weight and the log posterior",
                    "Check that the two files belong together.");
        }
        String root = namesFile
                .get()
                .baseName()
                .substring(0, namesFile.get().baseName().length() - NAMES.length());
        RunMetadata run = run(file, root, 1, sought, neighbours);
        // All the runs in a MontePython folder are of the posterior that its log.param describes.
        boolean montePython = !neighbours.of(file, "log\\.param").isEmpty();
        return Optional.of(new Table(
                montePython ? "MontePython" : "GetDist",
                names,
                montePython ? run.withWarmUp(adaptiveRows(head.content())).inRun("", 0) : run.inRun(root, 0),
                TextSlice.slicer(head.content(), new Dialect(Dialect.BLANKS, '.', cells), head.row(0), false)));
    }

    /** Each line starts with a name, which has a star if the parameter is derived. */
    static List<String> names(InputFile namesFile) {
        return TextFiles.read(namesFile)
                .lines()
                .map(String::strip)
                .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                .map(line -> line.split("\\s", 2)[0].replaceFirst("\\*$", ""))
                .toList();
    }

    /** MontePython notes each change of its proposal in a comment. The rows before the last are not a Markov chain. */
    private static long adaptiveRows(DecodedContent content) throws IOException {
        long rows = 0;
        long adaptive = 0;
        try (Lines lines = new Lines(content)) {
            while (lines.advance()) {
                LineKind kind = LineKind.of(lines.buffer(), lines.start(), lines.end());
                rows += kind == LineKind.ROW ? 1 : 0;
                adaptive = kind == LineKind.COMMENT && lines.text().contains("update proposal") ? rows : adaptive;
            }
        }
        return adaptive;
    }

    /** A tempered chain records the log posterior divided by the temperature, and the prior and chi2 undivided. */
    private static double temperature(Head head, Header header) throws IOException {
        int prior = header.names().indexOf("minuslogprior");
        int chi2 = header.names().indexOf("chi2");
        NumberParser numbers = new NumberParser(header.dialect().decimal());
        for (int row = header.firstRow(); prior >= 0 && chi2 >= 0 && head.row(row) != null; row++) {
            List<String> cells = head.row(row).cells(header.dialect().separator());
            List<Double> values = cells.size() <= Math.max(prior, chi2)
                    ? List.of()
                    : Stream.of(1, prior, chi2)
                            .map(i -> numbers.parse(cells.get(i)))
                            .filter(Objects::nonNull)
                            .toList();
            // Terms that nearly cancel say nothing at the file's precision.
            if (values.size() == 3
                    && Math.abs(values.get(0)) > 0.01 * (Math.abs(values.get(1)) + Math.abs(values.get(2)))) {
                return (values.get(1) + values.get(2) / 2) / values.get(0);
            }
        }
        return 1;
    }

    private static RunMetadata at(double temperature, RunMetadata run, String place, WantedVariables sought) {
        if (Math.abs(temperature - 1) <= 0.005) {
            return run;
        } else if (sought.readsRecorded()) {
            return run.withFacts(Map.of(RunMetadata.TEMPERATURE, temperature));
        }
        throw new NotDraws(
                NotDraws.Kind.LOOKALIKE,
                place,
                String.format(
                        Locale.ROOT,
                        "this is a tempered chain (temperature %.3g), not a sample from the posterior",
                        temperature),
                "Sample at temperature 1, or undo the tempering with Cobaya's post-processing.");
    }

    /**
     * Its order is null if neither the run's settings nor a number after its root name say whether this is a Markov chain.
     *
     * @param shown the temperature that the rows show, which that of the settings replaces
     */
    private static RunMetadata run(
            InputFile file, String root, double shown, WantedVariables sought, Neighbours neighbours) {
        double stated = 1;
        boolean markov = false;
        boolean described = false;
        for (String ending : List.of(".updated.yaml", ".properties.ini", ".inputparams")) {
            Optional<InputFile> settings = beside(file, neighbours, ending);
            if (settings.isPresent()) {
                String text = TextFiles.read(settings.get());
                // Cobaya's chains show their own temperature, and a parameter may be called that too.
                Matcher temperature = TEMPERATURE.matcher(
                        text.substring(!ending.endsWith("yaml") ? 0 : Math.max(0, text.indexOf("\nsampler:"))));
                String sampler = SAMPLER.matcher(text)
                        .results()
                        .map(found -> found.group(1))
                        .findFirst()
                        .orElse("");
                boolean mcmc = sampler.equals("mcmc");
                if (sampler.equals("evaluate")) {
                    throw new NotDraws(
                            NotDraws.Kind.LOOKALIKE,
                            file.name(),
                            "this is the output of Cobaya's evaluate sampler, not a sample from the posterior",
                            "Give the chains of the mcmc or polychord sampler.");
                } else if ((mcmc && !text.contains("\npost:") || !ending.endsWith("yaml")) && temperature.find()) {
                    stated = Double.parseDouble(temperature.group(1));
                }
                markov |= mcmc || text.matches("(?s).*sampler *= *mcmc.*");
                described |= sampler.equals("polychord") || text.matches("(?s).*sampler *= *nested.*");
            }
        }
        Layout.Order order = described && !markov
                ? Layout.Order.UNORDERED
                : markov || file.baseName().substring(root.length()).matches("(?s)[._]\\d.*")
                        ? Layout.Order.CHAINS
                        : null;
        return at(stated == 1 ? shown : stated, RunMetadata.of(RunMetadata.Keys.WEIGHT, order), file.name(), sought);
    }

    /** The file in the same folder that has the chain's root name and this ending. */
    public static Optional<InputFile> beside(InputFile file, Neighbours neighbours, String ending) {
        Matcher name = CHAIN_FILE.matcher(file.baseName());
        List<String> roots = name.matches()
                ? List.of(name.group(1), name.group(1) + Objects.toString(name.group(2), ""))
                : List.of();
        return neighbours.of(file, ".*" + Pattern.quote(ending)).stream()
                .filter(other -> roots.contains(
                        other.baseName().substring(0, other.baseName().length() - ending.length())))
                .max(Comparator.comparingInt(other -> other.baseName().length()));
    }
}
