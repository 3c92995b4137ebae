package warpbridge.job.read.delimited;

import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.Tabulate;
import warpbridge.job.read.rows.Rows;
import warpbridge.job.read.table.Batch;
import warpbridge.job.read.table.Neighbours;
import warpbridge.job.read.table.NotDraws;
import warpbridge.job.read.table.RunMetadata;
import warpbridge.job.read.table.Selection;
import warpbridge.job.read.table.Slice;
import warpbridge.job.read.table.Table;
import warpbridge.job.text.DecodedContent;
import warpbridge.job.text.InputFile;
import warpbridge.run.InputException;

/**
 * The files that PolyChord and MultiNest write beside ROOT.txt, which GetDist reads. Dead points have no weight in the
 * file. Point i, in order of likelihood, gets L_i (X_{i-1} - X_i), where the prior volume X shrinks by n / (n + 1) at a
 * death among n live points (Skilling, 2006; Higson et al., arXiv 1704.03459, for n from the contours of birth).
 */
final class NestedRun {
    /**
     * A file's ending, and that of the points that were still alive when it was last written.
     *
     * @param extra cells after the parameters, of which the first is log L
     * @param births whether the second is the contour at which the point was born
     */
    private record Kind(String format, String ending, String liveEnding, int extra, boolean births)
            implements Serializable {}

    /** The best first. Those without live points are equally weighted. */
    private static final List<Kind> KINDS = List.of(
            new Kind("PolyChord", "_dead-birth.txt", "_phys_live-birth.txt", 2, true),
            new Kind("MultiNest", "dead-birth.txt", "phys_live-birth.txt", 4, true),
            new Kind("MultiNest", "ev.dat", "phys_live.points", 3, false),
            new Kind("MultiNest", "post_equal_weights.dat", null, 1, false),
            new Kind("PolyChord", "_equal_weights.txt", null, 2, false));

    private NestedRun() {}

    /** Empty unless the file has one of these endings, and ROOT.paramnames lies beside it. */
    static Optional<Table> open(Head head, Neighbours neighbours) throws IOException {
        InputFile file = head.content().file();
        int cells = head.row(0).cells(Dialect.BLANKS).size();
        for (Kind kind : KINDS) {
            for (String ending : Stream.of(kind.ending, kind.liveEnding)
                    .filter(Objects::nonNull)
                    .filter(file.baseName()::endsWith)
                    .toList()) {
                String root = file.baseName().substring(0, file.baseName().length() - ending.length());
                Optional<InputFile> namesFile = beside(file, root + ".paramnames", neighbours);
                if (namesFile.isEmpty()) {
                    continue;
                } else if (!ending.equals(kind.ending)) {
                    throw new NotDraws(
                            NotDraws.Kind.COMPANION,
                            file.name(),
                            "these are only the last live points of a nested run",
                            "Give " + root + kind.ending + " or its folder.");
                }
                List<String> names = GetDist.names(namesFile.get());
                if (cells != names.size() + kind.extra) {
                    throw new InputException(
                            head.place(head.row(0)),
                            "the row has " + cells + " cells, but " + kind.format + " writes "
                                    + (names.size() + kind.extra) + " for the parameters in "
                                    + namesFile.get().name(),
                            "Check that the two files belong together.");
                }
                return Optional.of(table(head, kind, root, names, neighbours));
            }
        }
        return Optional.empty();
    }

    private static Optional<InputFile> beside(InputFile file, String name, Neighbours neighbours) {
        return neighbours.of(file, Pattern.quote(name)).stream().findFirst();
    }

    private static Table table(Head head, Kind kind, String root, List<String> parameters, Neighbours neighbours)
            throws IOException {
        RunMetadata run =
                RunMetadata.of(RunMetadata.Keys.WEIGHT, Layout.Order.UNORDERED).inRun(root, 1 + KINDS.indexOf(kind));
        List<String> names = new ArrayList<>(parameters);
        if (kind.liveEnding == null) {
            names.addAll(kind.extra == 1 ? names.size() : 0, Collections.nCopies(kind.extra, ""));
            return new Table(
                    kind.format,
                    names,
                    run,
                    TextSlice.slicer(
                            head.content(), new Dialect(Dialect.BLANKS, '.', names.size()), head.row(0), false));
        }
        InputFile file = head.content().file();
        DecodedContent live = beside(file, root + kind.liveEnding, neighbours)
                .map(DecodedContent::of)
                .orElse(null);
        names.add(".log_weight");
        Slice all = new DeadPoints(kind, head.content(), live, parameters.size());
        return new Table(kind.format, names, run, (selection, bytes) -> List.of(all));
    }

    /** One point: the selected parameters, with log L and the contour of birth in the last two places. */
    private record Point(double[] values, String label, long line) {
        double logLikelihood() {
            return values[values.length - 2];
        }

        double birth() {
            return values[values.length - 1];
        }
    }

    /** The weights need every likelihood, so one task reads the whole run. {@code live} may be null. */
    private record DeadPoints(Kind kind, DecodedContent dead, DecodedContent live, int parameters) implements Slice {
        @Override
        public long read(Selection selection, Consumer<Batch> action) throws IOException {
            int[] wanted = Arrays.stream(selection.columns())
                    .filter(column -> column < parameters)
                    .toArray();
            List<Point> points = points(dead, wanted, kind.extra);
            int died = points.size();
            if (live != null) {
                // PolyChord kills its last live points at the end, and then has them in both files.
                double last =
                        points.stream().mapToDouble(Point::logLikelihood).max().orElse(Double.NEGATIVE_INFINITY);
                points(live, wanted, kind.format.equals("PolyChord") ? kind.extra : kind.extra - 1).stream()
                        .filter(point -> point.logLikelihood() > last)
                        .forEach(points::add);
            }
            if (!kind.births && points.size() == died) {
                throw new InputException(
                        dead.file().name(),
                        "its live points are missing, so the weights are unknown",
                        "Put " + kind.liveEnding + " beside it, or give the run's .txt file.");
            }
            double[] logWeights = logWeights(points, points.size() - died);
            for (int from = 0, to = 0; from < points.size(); from = to) {
                to = Math.min(from < died ? died : points.size(), from + Rows.batchSize(selection.size()));
                List<Point> some = points.subList(from, to);
                double[][] columns = new double[selection.size()][];
                for (int c = 0, next = 0; c < columns.length; c++) {
                    int place = next;
                    boolean weight = selection.columns()[c] == parameters;
                    columns[c] = weight
                            ? Arrays.copyOfRange(logWeights, from, to)
                            : Tabulate.doubles(some, point -> point.values[place]);
                    next += weight ? 0 : 1;
                }
                action.accept(new Batch(
                        0,
                        columns,
                        some.get(0).label,
                        some.stream().mapToLong(Point::line).toArray()));
            }
            return 0;
        }

        private List<Point> points(DecodedContent content, int[] wanted, int extra) throws IOException {
            int[] columns = IntStream.concat(Arrays.stream(wanted), IntStream.of(parameters, parameters + 1))
                    .toArray();
            Selection cells = new Selection(
                    columns,
                    Arrays.stream(columns)
                            .mapToObj(column -> "column " + (column + 1))
                            .toList(),
                    -1,
                    -1,
                    -1);
            List<Point> points = new ArrayList<>();
            new TextSlice(content, new Dialect(Dialect.BLANKS, '.', parameters + extra), 0, Long.MAX_VALUE, 0, false)
                    .read(cells, batch -> {
                        double[][] rows = Points.transposed(batch.columns());
                        IntStream.range(0, rows.length)
                                .forEach(i -> points.add(new Point(rows[i], batch.label(), batch.numbers()[i])));
                    });
            return points;
        }

        private double[] logWeights(List<Point> points, int lastLive) {
            int[] order = IntStream.range(0, points.size())
                    .boxed()
                    .sorted(Comparator.comparingDouble(i -> points.get(i).logLikelihood()))
                    .mapToInt(i -> i)
                    .toArray();
            double[] births = points.stream().mapToDouble(Point::birth).sorted().toArray();
            double[] logWeights = new double[order.length];
            double logVolume = 0;
            for (int deaths = 0, born = 0; deaths < order.length; deaths++) {
                double level = points.get(order[deaths]).logLikelihood();
                while (born < births.length && births[born] < level) {
                    born++;
                }
                int alive = Math.max(1, kind.births ? born - deaths : Math.min(lastLive, order.length - deaths));
                logWeights[order[deaths]] = level + logVolume - Math.log(alive + 1.0);
                // Points of no likelihood come before any birth, and take no volume from the others.
                logVolume -= kind.births && born == 0 ? 0 : Math.log1p(1.0 / alive);
            }
            return logWeights;
        }
    }
}
