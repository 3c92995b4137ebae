package warpbridge.job.cli;

import java.util.LinkedHashMap;
import java.util.Map;
import picocli.CommandLine.Option;
import warpbridge.run.Settings;

/** The options that every estimate has. */
final class SeedOptions {
    @Option(
            names = "--independent",
            description = "Treat the draws as independent; do not measure their autocorrelation.")
    private boolean independent;

    @Option(
            names = "--seed",
            paramLabel = "N",
            description = "The seed of all random numbers (default 1). The same seed gives the same answer.")
    private Long seed;

    Settings apply(Settings base) {
        Settings settings = base.withIndependent(independent);
        return seed == null ? settings : settings.withSeed(seed);
    }

    static Map<String, Object> describe(Settings settings) {
        Map<String, Object> shown = new LinkedHashMap<>();
        shown.put("independent", settings.isIndependent());
        shown.put("seed", settings.seed());
        return shown;
    }
}
