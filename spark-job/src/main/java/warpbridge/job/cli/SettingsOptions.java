package warpbridge.job.cli;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import warpbridge.job.storage.Fingerprint;
import warpbridge.job.storage.HadoopSettings;
import warpbridge.job.text.TextFiles;
import warpbridge.run.Covariance;
import warpbridge.run.InputException;
import warpbridge.run.Method;
import warpbridge.run.Settings;
import warpbridge.run.Split;

/** The options that become {@link Settings}. One that is not given keeps the value of the preset or the default. */
final class SettingsOptions {
    private static final String AUTO = "auto";

    enum Preset {
        NONE,
        PAPER
    }

    @Option(
            names = "--method",
            paramLabel = "METHOD",
            description = "auto (default), warp-u, stochastic-warp-u, mix, warp-1, warp-2 or warp-3.")
    private Method method;

    @Option(
            names = "--components",
            paramLabel = "K",
            converter = Values.CountOrAuto.class,
            description = "The number of mixture components, or auto (default).")
    private Integer components;

    @Option(names = "--covariance", paramLabel = "FORM", description = "auto (default), diagonal or full.")
    private Covariance covariance;

    @Option(
            names = "--base",
            paramLabel = "BASE",
            converter = Values.Base.class,
            description = "The components' shape: auto (default), normal, or t:NU for NU degrees of freedom.")
    private Double base;

    @Option(
            names = "--preset",
            paramLabel = "PRESET",
            description = "paper: the recipe of Wang, Jones and Meng to the letter. Other options win over it.")
    private Preset preset;

    @Option(
            names = "--max-evaluations",
            paramLabel = "N",
            description = "A cap on calls of the model's density, all stages together.")
    private Long maxEvaluations;

    @Option(
            names = "--target-error",
            paramLabel = "E",
            description = "Add auxiliary draws until the standard error is E, or the cap is reached.")
    private Double targetError;

    @Option(
            names = "--auxiliary-draws",
            paramLabel = "M",
            description = "How many points to draw from the mixture or the base.")
    private Long auxiliaryDraws;

    @Option(
            names = "--split",
            paramLabel = "HOW",
            description = "Which draws fit the mixture: forward (default), halves, or none, which is biased.")
    private Split split;

    @Option(
            names = "--fit-draws",
            paramLabel = "N|all",
            converter = Values.FitDraws.class,
            description = "The most draws that a mixture is fitted on. With all, EM runs distributed.")
    private Long fitDraws;

    @Option(names = "--restarts", paramLabel = "N", description = "How many times EM starts afresh.")
    private Integer restarts;

    @Option(names = "--mixture", paramLabel = "FILE", description = "A mixture.json to use in place of a fit.")
    private String mixture;

    @Option(
            names = "--search-modes",
            description = "Search for modes that the draws lack, and add their mass. sample always searches.")
    private boolean searchModes;

    @Option(
            names = "--alias",
            paramLabel = "NAME=VALUE",
            description =
                    "Another name for a parameter, or for a linear function of some: slope=b[2]. It may be repeated.")
    private List<String> aliases = new ArrayList<>();

    @Mixin
    private BridgeOptions bridge;

    Settings settings(HadoopSettings hadoop) {
        Settings settings = bridge.apply(preset == Preset.PAPER ? Settings.paper() : Settings.defaults());
        settings = with(settings.withSearchModes(searchModes), method, Settings::withMethod);
        settings = with(settings, components, Settings::withComponents);
        settings = with(settings, covariance, Settings::withCovariance);
        settings = with(settings, base, Settings::withBaseDegrees);
        settings = with(settings, maxEvaluations, Settings::withMaxEvaluations);
        settings = with(settings, targetError, Settings::withTargetError);
        settings = with(settings, auxiliaryDraws, Settings::withAuxiliaryDraws);
        settings = with(settings, split, Settings::withSplit);
        settings = with(settings, fitDraws, Settings::withFitDraws);
        settings = with(settings, restarts, Settings::withRestarts);
        Map<String, String> named = new LinkedHashMap<>();
        for (String alias : aliases) {
            int sign = alias.lastIndexOf('=');
            if (sign < 1) {
                throw new InputException("--alias", "'" + alias + "' has no name", "Write it like slope=b[2].");
            }
            named.put(
                    alias.substring(0, sign).strip(), alias.substring(sign + 1).strip());
        }
        return with(
                settings.withAliases(named),
                mixture,
                (earlier, path) -> earlier.withMixture(TextFiles.read(path, hadoop)));
    }

    private static <T> Settings with(Settings settings, T value, BiFunction<Settings, T, Settings> change) {
        return value == null ? settings : change.apply(settings, value);
    }

    /** Every setting by its option's name, as a result records it. Checkpoints are tied to the same map. */
    Map<String, Object> describe(Settings settings) {
        Map<String, Object> shown = new LinkedHashMap<>();
        shown.put("preset", settings.isPaper() ? "paper" : "none");
        shown.put("method", settings.method().label());
        shown.put("components", components == null ? AUTO : components);
        shown.put("covariance", Values.Choice.show(settings.covariance()));
        shown.put(
                "base",
                settings.baseDegrees().isPresent()
                        ? Values.Base.show(settings.baseDegrees().getAsDouble())
                        : AUTO);
        shown.put("split", Values.Choice.show(settings.split()));
        shown.put("restarts", settings.restarts());
        settings.fitDraws().ifPresent(draws -> shown.put("fit_draws", draws == Settings.ALL_DRAWS ? "all" : draws));
        settings.auxiliaryDraws().ifPresent(draws -> shown.put("auxiliary_draws", draws));
        settings.maxEvaluations().ifPresent(cap -> shown.put("max_evaluations", cap));
        settings.targetError().ifPresent(error -> shown.put("target_error", error));
        settings.mixture().ifPresent(text -> {
            shown.put("mixture", Secrets.hide(mixture));
            shown.put("mixture_fingerprint", new Fingerprint().add(text).hex());
        });
        if (!aliases.isEmpty()) {
            shown.put(
                    "aliases_fingerprint",
                    new Fingerprint().add(aliases.toString()).hex());
        }
        if (settings.searchesModes()) {
            shown.put("search_modes", true);
        }
        shown.putAll(BridgeOptions.describe(settings));
        return shown;
    }
}
