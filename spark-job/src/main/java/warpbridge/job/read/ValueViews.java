package warpbridge.job.read;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.multistate.StateColumns;
import warpbridge.job.read.rows.Rows;
import warpbridge.job.read.rows.Segment;
import warpbridge.job.read.rows.Traits;

/** Checks the rows of a table of values, and gives them the form that the bridge takes. */
public final class ValueViews {
    private ValueViews() {}

    /** For two states, one view of each source's log_q1 - log_q2. Otherwise one of all the rows. */
    public static List<FileDraws.View> of(StateColumns columns) {
        return columns.isPair()
                ? List.of(new Source(columns, 1), new Source(columns, 2))
                : List.of(new States(columns, true, false));
    }

    private static Traits traits(List<String> names, Traits given) {
        return new Traits(names, given.order(), given.weights(), Layout.Recorded.NOTHING, false);
    }

    private record Source(StateColumns columns, int number) implements FileDraws.View {
        @Override
        public Segment of(Segment segment) {
            return (values, action) -> segment.read(true, rows -> {
                columns.checked(rows.columns(), rows::fault);
                Rows own = rows.select(Points.where(rows.size(), row -> rows.columns()[0][row] == number));
                double[] differences = new double[own.size()];
                Arrays.setAll(differences, row -> own.columns()[1][row] - own.columns()[2][row]);
                if (own.size() > 0) {
                    action.accept(own.withColumns(differences));
                }
            });
        }

        @Override
        public String place(String files) {
            return files + ", source " + number;
        }

        @Override
        public Traits traits(Traits given) {
            return ValueViews.traits(List.of("log_q1 - log_q2"), given);
        }
    }

    /**
     * The rows, with any draw numbers as a last column. Those may start again in each state, so a chain is as a rule split
     * into one for each state. Without them it is kept whole, since only the order of its rows then tells the time.
     */
    record States(StateColumns columns, boolean splitNumbered, boolean splitUnnumbered) implements FileDraws.View {
        @Override
        public Segment of(Segment segment) {
            return (values, action) -> segment.read(true, rows -> {
                boolean numbered = rows.draws() != null;
                double[][] all = Arrays.copyOf(
                        columns.checked(rows.columns(), rows::fault), rows.columns().length + (numbered ? 1 : 0));
                if (numbered) {
                    all[all.length - 1] = rows.draws();
                }
                double[] chains = (numbered ? splitNumbered : splitUnnumbered) ? split(rows) : rows.chains();
                action.accept(new Rows(chains, rows.draws(), all, rows.weights(), null, rows.label(), rows.numbers()));
            });
        }

        private static double[] split(Rows rows) {
            double[] labels = new double[rows.size()];
            for (int row = 0; row < labels.length; row++) {
                double chain = rows.chains()[row] + 0.0;
                long key = RandomKeys.at(
                        RandomKeys.at(0, Double.doubleToLongBits(rows.columns()[0][row] + 0.0)),
                        Double.doubleToLongBits(chain));
                // A chain number that is not whole is left for the count to refuse.
                labels[row] = chain == Math.rint(chain) ? 0x1p52 + (key >>> 12) : chain;
            }
            return labels;
        }

        @Override
        public String place(String files) {
            return files;
        }

        @Override
        public Traits traits(Traits given) {
            List<String> names = new ArrayList<>(Variable.columnNames(columns.variables()));
            names.add("the draw number");
            return ValueViews.traits(names, given);
        }
    }
}
