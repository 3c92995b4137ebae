package warpbridge.job.read;

import java.util.ArrayList;
import java.util.List;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.multistate.Averaging;
import warpbridge.internal.multistate.StateColumns;
import warpbridge.internal.multistate.StateVisits;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.job.storage.HadoopSettings;
import warpbridge.job.text.InputFile;
import warpbridge.run.InputException;

/**
 * Log densities computed elsewhere, or a tempered run.
 *
 * @param sources one for each of {@link ValueViews#of}
 */
public record ValueFiles(StateColumns columns, List<FileDraws> sources) implements AutoCloseable {
    /** @param hadoop may be null, as for {@link InputFiles#on} */
    public static ValueFiles open(
            List<String> paths, Averaging averaging, ReadOptions options, Engine engine, HadoopSettings hadoop) {
        FileSet headers = new FileSet(paths, new WantedVariables(StateColumns.candidates()), options, engine, hadoop);
        StateColumns columns = StateColumns.of(headers.files().get(0).file().name(), headers.ignored())
                .with(averaging);
        FileSet set = new FileSet(
                paths,
                columns.allowsGaps()
                        ? WantedVariables.withGaps(columns.variables())
                        : new WantedVariables(columns.variables()),
                options,
                engine,
                hadoop);
        ValueFiles values = new ValueFiles(columns, new ArrayList<>());
        try {
            if (columns.isPair() || options.burnIn() == 0 && options.thin() == 1) {
                ValueViews.of(columns).forEach(view -> values.sources.add(new FileDraws(set, view, options, engine)));
            } else {
                values.sources.add(thinned(set, columns, options, engine));
            }
        } catch (InputException e) {
            values.close();
            throw e;
        }
        return values;
    }

    /** A chain that moves between states has one burn-in. Otherwise it has one in each state. */
    private static FileDraws thinned(FileSet set, StateColumns columns, ReadOptions options, Engine engine) {
        boolean moving;
        try (FileDraws all = new FileDraws(
                set, ValueViews.of(columns).get(0), options.withBurnIn(0).withThin(1), engine)) {
            moving = StateVisits.chainsMove(all, columns);
        }
        if (moving) {
            try {
                return new FileDraws(set, new ValueViews.States(columns, false, false), options, engine);
            } catch (InputException e) {
                // Draw numbers repeat within a chain, so it was only saved at uneven steps. Other faults come again
                // below.
            }
        }
        return new FileDraws(set, new ValueViews.States(columns, true, true), options, engine);
    }

    public List<InputFile> files() {
        return sources.get(0).files();
    }

    @Override
    public void close() {
        sources.forEach(FileDraws::close);
    }
}
