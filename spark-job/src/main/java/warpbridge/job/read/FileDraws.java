package warpbridge.job.read;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.engine.Part;
import warpbridge.internal.engine.Partitioned;
import warpbridge.job.read.rows.Census;
import warpbridge.job.read.rows.Piece;
import warpbridge.job.read.rows.RowDraws;
import warpbridge.job.read.rows.RowFault;
import warpbridge.job.read.rows.RowSource;
import warpbridge.job.read.rows.Rows;
import warpbridge.job.read.rows.Segment;
import warpbridge.job.read.rows.Traits;
import warpbridge.job.text.InputFile;
import warpbridge.run.InputException;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

/** Draws in files that have been opened and counted. Closing releases what a sort keeps. */
public final class FileDraws implements DrawSource, AutoCloseable {
    private final FileSet set;
    private final List<OpenFile> files;
    private final List<Warning> warnings;
    private final TaskPlan plan;
    private final RowSource source;
    private final RowDraws draws;
    private final boolean early;

    /** Changes the rows on their way from the files, as the `bridge` command does. */
    public interface View extends Serializable {
        Segment of(Segment segment);

        String place(String files);

        Traits traits(Traits given);
    }

    /** @param view null for the rows as they are */
    FileDraws(FileSet set, View view, ReadOptions options, Engine engine) {
        this.set = set;
        files = set.files();
        warnings = new ArrayList<>(set.warnings());
        files.forEach(this::checkAgreement);
        plan = TaskPlan.of(
                files, view == null ? UnaryOperator.identity() : view::of, set.splitBytes(), options.previewBytes());
        List<List<Piece>> tasks = plan.tasks();
        RowSource unsorted = RowSource.of(tasks, engine);
        Census census = Census.take(unsorted);
        if (view == null) {
            checkLengths(census);
        }
        Traits traits = view == null ? traits(census) : view.traits(traits(census));
        IntFunction<String> places = file -> view == null ? place(file) : view.place(place(file));
        if (census.ordered()) {
            source = unsorted;
        } else {
            source = options.sort()
                    .sort(
                            sortable(tasks, census, places.apply(-1)),
                            census.rows() * (files.get(0).selection().size() + 2),
                            engine);
        }
        try {
            Census last = source == unsorted ? census : Census.take(source);
            early = plan.share() < 1
                    && last.shortestChain() - files.get(0).sampling().warmUp() <= options.burnIn();
            draws = new RowDraws(
                    places,
                    file -> early ? 0 : files.get(file).sampling().warmUp(),
                    source,
                    last,
                    traits,
                    early ? 0 : options.burnIn(),
                    options.thin());
            // A sort drops the marks.
            draws.plusDivergences((source == unsorted ? 0 : census.divergences())
                    + files.stream()
                            .mapToLong(open -> open.sampling().divergences())
                            .sum());
        } catch (InputException e) {
            source.close();
            throw e;
        }
    }

    private void checkAgreement(OpenFile open) {
        OpenFile first = files.get(0);
        boolean weights = open.weights() != first.weights();
        if (weights
                || open.shape().draw() != first.shape().draw()
                        && open.shape().chain()
                        && first.shape().chain()) {
            throw new InputException(
                    open.file().name(),
                    "it differs from " + first.file().name() + " in whether it has "
                            + (weights ? "weights, or in their kind" : "a draw column"),
                    "Give files of one kind.");
        }
    }

    private void checkLengths(Census census) {
        boolean warned = false;
        for (int index = 0; index < plan.wholeFiles(); index++) {
            OpenFile open = files.get(index);
            long rows = census.rows(index);
            long planned = open.sampling().planned();
            if (rows == 0 && !OpenFile.isPart(open.file())) {
                throw new InputException(
                        open.file().name(),
                        "the table has names but no rows",
                        "Check that the sampler wrote its output, or leave this file out.");
            } else if (rows < planned && !warned) {
                warned = true;
                warnings.add(new Warning(
                        "cut-short",
                        open.file().name() + ", line " + census.lines(index) + ": the file is cut short, with " + rows
                                + " of the " + planned
                                + " rows that its comments announce. The draws that are there were used. Check that the sampler finished and that the file was copied whole.",
                        Verdict.WARNING));
            }
        }
    }

    private Traits traits(Census census) {

        Set<Layout.Order> orders = files.stream().map(OpenFile::order).collect(Collectors.toSet());
        Layout.Order order = orders.contains(Layout.Order.ENSEMBLE)
                ? Layout.Order.ENSEMBLE
                : orders.contains(Layout.Order.CHAINS) ? Layout.Order.CHAINS : Layout.Order.UNORDERED;
        OpenFile first = files.get(0);
        // Nested samplers put the likelihood, or twice it, where Markov chains have the posterior.
        boolean nested = order == Layout.Order.UNORDERED || first.sampling().order() == null && !census.wholeWeights();
        boolean recorded = !nested
                && files.stream()
                        .allMatch(open -> open.recorded() == first.recorded()
                                && open.format().equals(first.format()));
        return new Traits(
                first.used(), order, first.weights(), recorded ? first.recorded() : Layout.Recorded.NOTHING, true);
    }

    /** The rows for a sort, all of one form. Their lines are known now and lost afterwards, so faults are placed here. */
    private List<Part<Rows>> sortable(List<List<Piece>> tasks, Census census, String place) {
        if (files.stream().anyMatch(open -> !open.shape().draw())) {
            throw new InputException(
                    place,
                    "some rows are out of order, and not every file has a draw column",
                    "Sort the rows, or give files of one kind.");
        }
        boolean recorded = traits(census).recorded() != Layout.Recorded.NOTHING;
        List<Part<Rows>> parts = new ArrayList<>();
        for (List<Piece> task : tasks) {
            long[] linesBefore = task.stream()
                    .mapToLong(piece -> census.linesBefore(piece.id()))
                    .toArray();
            parts.add(action -> {
                for (int i = 0; i < linesBefore.length; i++) {
                    try {
                        task.get(i)
                                .segment()
                                .read(
                                        true,
                                        rows -> action.accept(new Rows(
                                                rows.chains(),
                                                rows.draws(),
                                                rows.columns(),
                                                rows.weights(),
                                                recorded ? rows.recorded() : null,
                                                place,
                                                null)));
                    } catch (RowFault e) {
                        throw e.after(linesBefore[i]);
                    }
                }
            });
        }
        return parts;
    }

    private String place(int file) {
        if (file >= 0 || files.size() == 1) {
            return files.get(Math.max(0, file)).file().name();
        }
        return files.get(0).file().name() + " and " + (files.size() - 1) + " more";
    }

    @Override
    public Layout layout() {
        return draws.layout();
    }

    @Override
    public long divergences() {
        return draws.divergences();
    }

    @Override
    public LongStream seams() {
        return draws.seams();
    }

    @Override
    public Partitioned<Block> blocks(Wanted wanted) {
        return draws.blocks(wanted);
    }

    @Override
    public List<Warning> warnings() {
        return List.copyOf(warnings);
    }

    /** The files that hold the draws, in the order of their chains. */
    public List<InputFile> files() {
        return files.stream().map(OpenFile::file).toList();
    }

    public String format() {
        return files.stream().map(OpenFile::format).distinct().collect(Collectors.joining(", "));
    }

    /** The first file's name for each of the variables' columns. */
    public List<String> used() {
        return files.get(0).used();
    }

    /** The columns that gave the chain, draw, weight and log density, by those words. */
    public Map<String, String> roles() {
        return files.get(0).roles();
    }

    /** The columns that the first few files have and nothing uses. */
    public List<String> ignored() {
        return set.ignored();
    }

    /** The files in a named folder that hold no draws. */
    public List<String> skipped() {
        return set.skipped();
    }

    /** Where each chain came from. */
    public List<String> chainNames() {
        return draws.chainNames();
    }

    /** The share of the input's bytes that was counted: 1, unless a preview stopped early. */
    public double share() {
        return plan.share();
    }

    /** Whether a preview ended inside the warm-up or the burn-in. It then holds those rows, for want of others. */
    public boolean endsBeforeDraws() {
        return early;
    }

    /** The warm-up rows that the files mark and that were left out. */
    public long warmUpRows() {
        return early
                ? 0
                : files.stream().mapToLong(open -> open.sampling().warmUp()).sum();
    }

    @Override
    public void close() {
        source.close();
    }
}
