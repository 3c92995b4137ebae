package warpbridge.job.cli;

import java.util.LinkedHashMap;
import java.util.Map;
import picocli.CommandLine.Mixin;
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

    @Mixin
    private SeedOptions seed;

    Settings apply(Settings base) {
        return seed.apply(bridge == null ? base : base.withBridge(bridge));
    }

    static Map<String, Object> describe(Settings settings) {
        Map<String, Object> shown = new LinkedHashMap<>();
        shown.put("bridge", Values.Choice.show(settings.bridge()));
        shown.putAll(SeedOptions.describe(settings));
        return shown;
    }
}
