package warpbridge.internal.names;

import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import warpbridge.run.InputException;

/** A setting's name on the command line and in Java. Messages are put in the caller's terms where they leave the product. */
public final class SettingNames {
    /** Flags, each with its Java name. A flag with a value comes before the flag alone. */
    private static final List<Map.Entry<String, String>> NAMES = List.of(
            Map.entry("--method warp-u", "Method.WARP_U"),
            Map.entry("--bridge optimal", "Bridge.OPTIMAL"),
            Map.entry("--split none", "Split.NONE"),
            Map.entry("--via direct", "Settings.withDirect(true)"),
            Map.entry("--via separate", "Settings.withDirect(false)"),
            Map.entry("--fit-draws all", "Settings.ALL_DRAWS"),
            Map.entry("--base", "Settings.withBaseDegrees"),
            Map.entry("--method", "Settings.withMethod"),
            Map.entry("--components", "Settings.withComponents"),
            Map.entry("--covariance", "Settings.withCovariance"),
            Map.entry("--restarts", "Settings.withRestarts"),
            Map.entry("--fit-draws", "Settings.withFitDraws"),
            Map.entry("--auxiliary-draws", "Settings.withAuxiliaryDraws"),
            Map.entry("--max-evaluations", "Settings.withMaxEvaluations"),
            Map.entry("--target-error", "Settings.withTargetError"),
            Map.entry("--mixture", "Settings.withMixture"),
            Map.entry("--search-modes", "Settings.withSearchModes"),
            Map.entry("--walkers", "SampleSettings.walkers"),
            Map.entry("--stages", "SampleSettings.stages"),
            Map.entry("--steps", "SampleSettings.steps"),
            Map.entry("--region", "SampleSettings.region"),
            Map.entry("--energy-bins", "SampleSettings.energyEdges"),
            Map.entry("--draws", "the Draws argument"),
            Map.entry("--parameters", "the parameters argument"),
            Map.entry("--data", "the Data argument"),
            Map.entry("--fit-on", "the fitOn argument"),
            Map.entry("--values", "the log ratios argument"),
            Map.entry("--burn-in", "a cut at the start of each chain"),
            Map.entry("--thin", "the thinning of the Draws"));

    private SettingNames() {}

    public static String onCommandLine(String message) {
        return NAMES.stream()
                .reduce(message, (text, name) -> replace(text, name.getValue(), name.getKey()), String::concat);
    }

    public static String inJava(String message) {
        return NAMES.stream()
                .reduce(message, (text, name) -> replace(text, name.getKey(), name.getValue()), String::concat);
    }

    /** Runs a Java caller's request, so that its faults name Java's settings. */
    public static <R> R inJava(Supplier<R> work) {
        try {
            return work.get();
        } catch (InputException fault) {
            throw fault.reworded(SettingNames::inJava);
        }
    }

    /** Whole words only, so that a path with a flag's name in it stays as it is. */
    private static String replace(String text, String from, String to) {
        return text.replaceAll("(?<!\\S)" + Pattern.quote(from) + "(?![\\w/(-])", Matcher.quoteReplacement(to));
    }
}
