package warpbridge.job.read;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.engine.Engine;
import warpbridge.job.read.rows.ChainLabels;
import warpbridge.job.read.rows.Rows;
import warpbridge.job.read.rows.Segment;
import warpbridge.job.read.rows.Traits;
import warpbridge.job.text.InputFile;
import warpbridge.run.InputException;

/**
 * Log densities computed elsewhere. Each source has one column, log_q1 - log_q2, which may be infinite.
 *
 * @param first the rows drawn from q1
 * @param second the rows drawn from q2
 */
public record ValueFiles(FileDraws first, FileDraws second) implements AutoCloseable {
    public static final List<Variable> COLUMNS = Stream.of("source", "log_q1", "log_q2")
            .map(name -> new Variable(name, List.of()))
            .toList();

    /** @param hadoop may be null, as for {@link InputFiles#on} */
    public static ValueFiles open(List<String> paths, ReadOptions options, Engine engine, Configuration hadoop) {
        FileSet set = new FileSet(paths, COLUMNS, options, engine, hadoop);
        FileDraws first = new FileDraws(set, new Source(1), options, engine);
        try {
            return new ValueFiles(first, new FileDraws(set, new Source(2), options, engine));
        } catch (InputException e) {
            first.close();
            throw e;
        }
    }

    /** The rows of one source, from rows that hold {@link #COLUMNS}. */
    public static FileDraws.View source(int number) {
        return new Source(number);
    }

    public List<InputFile> files() {
        return first.files();
    }

    @Override
    public void close() {
        first.close();
        second.close();
    }

    private record Source(int number) implements FileDraws.View {
        @Override
        public Segment of(Segment segment) {
            return (values, action) -> segment.read(true, rows -> {
                Rows own = rows.select(IntStream.range(0, rows.size())
                        .filter(row -> source(rows, row) == number)
                        .toArray());
                double[] differences = new double[own.size()];
                Arrays.setAll(differences, row -> density(own, 1, row) - density(own, 2, row));
                if (own.size() > 0) {
                    action.accept(own.withColumns(differences));
                }
            });
        }

        private static double source(Rows rows, int row) {
            double source = rows.columns()[0][row];
            if (source != 1 && source != 2) {
                throw rows.fault(
                        row,
                        "source is " + ChainLabels.show(source),
                        "It must be 1 or 2: the density that the row was drawn from.");
            }
            return source;
        }

        private double density(Rows rows, int which, int row) {
            double value = rows.columns()[which][row];
            if (!(value < Double.POSITIVE_INFINITY)) {
                throw rows.fault(
                        row, "log_q" + which + " is " + value, "Give a number, or -inf where the density is zero.");
            } else if (value == Double.NEGATIVE_INFINITY && which == number) {
                throw rows.fault(
                        row,
                        "log_q" + which + " is -inf in a row that was drawn from q" + which,
                        "Check the source column: no draw can have zero density under its own source.");
            }
            return value;
        }

        @Override
        public String place(String files) {
            return files + ", source " + number;
        }

        @Override
        public Traits traits(Traits given) {
            return new Traits(
                    List.of("log_q1 - log_q2"), given.order(), given.weights(), Layout.Recorded.NOTHING, false);
        }
    }
}
