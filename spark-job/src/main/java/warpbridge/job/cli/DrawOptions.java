package warpbridge.job.cli;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import warpbridge.internal.draws.DrawSource;
import warpbridge.run.InputException;

/** The draws of a model. */
final class DrawOptions {
    @Option(
            names = "--draws",
            arity = "1..*",
            paramLabel = "PATH",
            description = "Files, folders or globs, on any Hadoop file system. The format is found from the content.")
    private List<String> paths = new ArrayList<>();

    @Option(
            names = "--table",
            paramLabel = "NAME",
            description = "A table or view of Spark's catalog, in place of --draws.")
    private String table;

    @Mixin
    private ThinningOptions thinning;

    /** None for a table. */
    List<String> paths() {
        requireOne("", paths, table);
        return paths;
    }

    /** @param prefix of the options' names */
    static void requireOne(String prefix, List<String> paths, String table) {
        if (paths.isEmpty() == (table == null)) {
            throw new InputException(
                    "--" + prefix + "draws",
                    table == null ? "this required option is missing" : "a table is named too",
                    "Give either --" + prefix + "draws PATH or --" + prefix + "table NAME.");
        }
    }

    /** For a command that cannot read a table. */
    List<String> files() {
        if (table != null) {
            throw new InputException(
                    "--table", "this command reads only files", "Give some of the table's with --draws.");
        }
        return paths();
    }

    boolean isTable() {
        return table != null;
    }

    ThinningOptions thinning() {
        return thinning;
    }

    DrawSource open(Session session, Session.Density density) {
        return paths().isEmpty()
                ? session.table("draws", table, density, thinning)
                : session.draws("draws", paths, density, thinning);
    }
}
