package warpbridge.job.cli;

import java.util.LinkedHashMap;
import java.util.Map;
import picocli.CommandLine.Option;
import warpbridge.run.Bridge;
import warpbridge.run.Settings;

/** The options of the bridge itself, which need no model. */
final class BridgeOptions {
    @Option(
            names = "--bridge",
            paramLabel = "BRIDGE",
            description = "The bridge function: optimal (default), geometric or importance.")
    private Bridge bridge;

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
        settings = bridge == null ? settings : settings.withBridge(bridge);
        return seed == null ? settings : settings.withSeed(seed);
    }

    static Map<String, Object> describe(Settings settings) {
        Map<String, Object> shown = new LinkedHashMap<>();
        shown.put("bridge", Values.Choice.show(settings.bridge()));
        shown.put("independent", settings.isIndependent());
        shown.put("seed", settings.seed());
        return shown;
    }
}
