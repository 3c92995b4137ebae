package warpbridge.job.read;

import java.util.List;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.engine.Engine;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.job.storage.HadoopSettings;

/** Opens files of draws in any supported format. */
public final class DrawFiles {
    private DrawFiles() {}

    /**
     * Reads the headers, and counts the rows in one scan on the engine.
     *
     * @param paths files, folders or patterns
     * @param hadoop may be null, as for {@link InputFiles#on}
     */
    public static FileDraws open(
            List<String> paths, List<Variable> variables, ReadOptions options, Engine engine, HadoopSettings hadoop) {
        return new FileDraws(
                new FileSet(paths, new WantedVariables(variables), options, engine, hadoop), null, options, engine);
    }
}
