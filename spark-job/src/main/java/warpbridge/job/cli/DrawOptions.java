package warpbridge.job.cli;

import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import warpbridge.job.read.FileDraws;

/** The draws of a model. */
final class DrawOptions {
    @Option(
            names = "--draws",
            required = true,
            arity = "1..*",
            paramLabel = "PATH",
            description = "Files, folders or globs, on any Hadoop file system. The format is found from the content.")
    private List<String> paths;

    @Mixin
    private ThinningOptions thinning;

    List<String> paths() {
        return paths;
    }

    ThinningOptions thinning() {
        return thinning;
    }

    FileDraws open(Session session, Session.Density density) {
        return session.draws("draws", paths, density, thinning);
    }
}
