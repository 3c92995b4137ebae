package warpbridge;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.engine.Part;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.multistate.StateColumns;
import warpbridge.run.InputException;

/** A table of values for the bridge, in memory. Its rows are turned into blocks, and checked, as they are scanned. */
final class ValueTable implements DrawSource {
    private static final int BLOCK = 2048;

    private final Draws table;
    private final StateColumns columns;
    private final int[] positions;
    private final double[][] weights;

    ValueTable(Draws table) {
        this.table = table;
        columns = StateColumns.of("values", table.names());
        List<String> names = table.names().stream().map(StateColumns::plain).toList();
        positions = Variable.columnNames(columns.variables()).stream()
                .mapToInt(name -> position(names, name))
                .toArray();
        double[][] given =
                IntStream.range(0, table.chains()).mapToObj(table::weights).toArray(double[][]::new);
        weights = Arrays.stream(given).allMatch(chain -> Arrays.stream(chain).allMatch(w -> w == 1)) ? null : given;
    }

    private static int position(List<String> names, String name) {
        int position = names.indexOf(StateColumns.plain(name));
        if (position < 0 || position != names.lastIndexOf(StateColumns.plain(name))) {
            throw new InputException(
                    "values", (position < 0 ? "no column is named " : "two columns are named ") + name, "Give one.");
        }
        return position;
    }

    StateColumns columns() {
        return columns;
    }

    /** The table itself, or for two states log q1 - log q2 in the rows of each. */
    List<DrawSource> sources() {
        return columns.isPair() ? List.of(side(1), side(2)) : List.of(this);
    }

    private DrawSource side(int source) {
        List<double[][]> chains = new ArrayList<>();
        List<double[]> kept = new ArrayList<>();
        for (int chain = 0; chain < table.chains(); chain++) {
            double[][] all = block(chain, 0, table.chain(chain).length).columns();
            int[] rows = Points.where(all[0].length, row -> all[0][row] == source);
            if (rows.length > 0) {
                chains.add(new double[][] {
                    Arrays.stream(rows).mapToDouble(i -> all[1][i] - all[2][i]).toArray()
                });
                kept.add(weights == null ? null : Points.gather(weights[chain], rows));
            }
        }
        if (chains.isEmpty()) {
            throw new InputException("source " + source, "there are no rows", "Give draws from both densities.");
        }
        return new ArrayDraws(
                chains.toArray(double[][][]::new),
                weights == null ? null : kept.toArray(double[][]::new),
                Layout.Order.CHAINS,
                new LocalEngine());
    }

    private Block block(int chain, int from, int to) {
        double[][] rows = table.chain(chain);
        double[][] values = new double[positions.length][to - from];
        for (int i = 0; i < to - from; i++) {
            double[] row = rows[from + i];
            for (int c = 0; c < positions.length; c++) {
                values[c][i] = row[positions[c]];
            }
        }
        Block.Origin origin = i -> "chain " + (chain + 1) + ", draw " + (from + i + 1);
        return new Block(
                chain,
                from,
                columns.checked(values, (row, cause, remedy) -> new InputException(origin.of(row), cause, remedy)),
                weights == null ? null : Arrays.copyOfRange(weights[chain], from, to),
                null,
                origin);
    }

    @Override
    public Layout layout() {
        long[] lengths = IntStream.range(0, table.chains())
                .mapToLong(chain -> table.chain(chain).length)
                .toArray();
        return new Layout(lengths, Layout.Order.CHAINS, weights != null, Layout.Recorded.NOTHING);
    }

    @Override
    public Partitioned<Block> blocks(Wanted wanted) {
        List<Part<Block>> parts = new ArrayList<>();
        IntStream.range(0, table.chains()).forEach(chain -> {
            int length = table.chain(chain).length;
            IntStream.iterate(0, from -> from < length, from -> from + BLOCK)
                    .forEach(from ->
                            parts.add(action -> action.accept(block(chain, from, Math.min(length, from + BLOCK)))));
        });
        return new LocalEngine().distribute(parts);
    }
}
