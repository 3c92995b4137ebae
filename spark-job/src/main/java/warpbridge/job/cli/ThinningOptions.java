package warpbridge.job.cli;

import picocli.CommandLine.Option;
import warpbridge.job.read.ReadOptions;

/** Which rows of each chain are kept. */
final class ThinningOptions {
    @Option(
            names = "--burn-in",
            paramLabel = "N",
            description = "Drop the first N draws of each chain, after any warm-up that the file marks.")
    private long burnIn;

    @Option(names = "--thin", paramLabel = "N", description = "Keep every Nth draw of each chain.")
    private int thin = 1;

    ReadOptions readOptions() {
        return ReadOptions.defaults().withBurnIn(burnIn).withThin(thin);
    }
}
