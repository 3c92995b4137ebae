package warpbridge.run;

import java.io.Serializable;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.Consumer;

/** The options of a run. An instance never changes: each {@code with} method returns a copy. Empty means automatic. */
public final class Settings implements Serializable, Cloneable {
    /** For {@link #withFitDraws}: EM runs on the engine, over every draw that is not bridged. */
    public static final long ALL_DRAWS = Long.MAX_VALUE;

    private boolean paper;
    private Method method = Method.AUTO;
    private Bridge bridge = Bridge.OPTIMAL;
    private Covariance covariance = Covariance.AUTO;
    private Split split = Split.FORWARD;
    private int components;
    private double baseDegrees;
    private int restarts = 2;
    private long fitDraws;
    private long auxiliaryDraws;
    private long maxEvaluations;
    private double targetError;
    private boolean independent;
    private boolean direct;
    private boolean searchModes;
    private String mixture;
    private Map<String, String> aliases = Map.of();
    private long seed = 1;

    private Settings() {}

    /** The default method, with every choice left to the run. */
    public static Settings defaults() {
        return new Settings();
    }

    /** The recipe in section 4 of Wang, Jones and Meng. Later {@code with} calls override its parts. */
    public static Settings paper() {
        return defaults()
                .withMethod(Method.WARP_U)
                .withCovariance(Covariance.DIAGONAL)
                .withBaseDegrees(Double.POSITIVE_INFINITY)
                .withSplit(Split.HALVES)
                .withRestarts(4)
                .with(s -> s.paper = true);
    }

    /** The warp. */
    public Settings withMethod(Method value) {
        return with(s -> s.method = Objects.requireNonNull(value));
    }

    /** The bridge function. */
    public Settings withBridge(Bridge value) {
        return with(s -> s.bridge = Objects.requireNonNull(value));
    }

    /** The form of the components' scales. */
    public Settings withCovariance(Covariance value) {
        return with(s -> s.covariance = Objects.requireNonNull(value));
    }

    /** Which draws fit the proposal, and which are bridged. */
    public Settings withSplit(Split value) {
        return with(s -> s.split = Objects.requireNonNull(value));
    }

    /** K, the number of mixture components. */
    public Settings withComponents(int value) {
        return positive("Settings.withComponents", value).with(s -> s.components = value);
    }

    /** The degrees of freedom of a t base. Infinity is the normal base. */
    public Settings withBaseDegrees(double value) {
        if (!(value >= 0.5)) {
            throw new InputException(
                    "Settings.withBaseDegrees", value + " degrees of freedom are too few", "Give 0.5 or more.");
        }
        return with(s -> s.baseDegrees = value);
    }

    /** How many times EM starts afresh for each mixture. */
    public Settings withRestarts(int value) {
        return positive("Settings.withRestarts", value).with(s -> s.restarts = value);
    }

    /** L, the most draws that one mixture is fitted on, or {@link #ALL_DRAWS}. */
    public Settings withFitDraws(long value) {
        return positive("Settings.withFitDraws", value).with(s -> s.fitDraws = value);
    }

    /** m, the number of auxiliary draws in all folds together. */
    public Settings withAuxiliaryDraws(long value) {
        return positive("Settings.withAuxiliaryDraws", value).with(s -> s.auxiliaryDraws = value);
    }

    /** A hard cap on evaluations of the model's density, all stages together. */
    public Settings withMaxEvaluations(long value) {
        return positive("Settings.withMaxEvaluations", value).with(s -> s.maxEvaluations = value);
    }

    /** Auxiliary draws are added until the standard error is this small. */
    public Settings withTargetError(double value) {
        return positive("Settings.withTargetError", value).with(s -> s.targetError = value);
    }

    /** Treats the draws as independent, in place of measuring their autocorrelation. */
    public Settings withIndependent(boolean value) {
        return with(s -> s.independent = value);
    }

    /** For a ratio: bridges the two warped densities with each other, in place of estimating each constant. */
    public Settings withDirect(boolean value) {
        return with(s -> s.direct = value);
    }

    /** Searches for modes that the draws lack, and adds their mass where it can be bridged. */
    public Settings withSearchModes(boolean value) {
        return with(s -> s.searchModes = value);
    }

    /** The text of a {@code mixture.json}, used in place of a fit. */
    public Settings withMixture(String json) {
        return with(s -> s.mixture = Objects.requireNonNull(json));
    }

    /**
     * Other names for parameters, in hypotheses, priors and messages. Each has a linear function of the model's own names as its
     * value, such as "b[2]" or "a - 4.5 * b[1]", or an empty one if it is no such function.
     */
    public Settings withAliases(Map<String, String> value) {
        return with(s -> s.aliases = Collections.unmodifiableMap(new LinkedHashMap<>(value)));
    }

    /** The same seed gives the same answer on any engine. It is 1 by default. */
    public Settings withSeed(long value) {
        return with(s -> s.seed = value);
    }

    /** Whether these settings began as {@link #paper()}. */
    public boolean isPaper() {
        return paper;
    }

    /** See {@link #withMethod}. */
    public Method method() {
        return method;
    }

    /** See {@link #withBridge}. */
    public Bridge bridge() {
        return bridge;
    }

    /** See {@link #withCovariance}. */
    public Covariance covariance() {
        return covariance;
    }

    /** See {@link #withSplit}. */
    public Split split() {
        return split;
    }

    /** See {@link #withComponents}. */
    public OptionalInt components() {
        return components == 0 ? OptionalInt.empty() : OptionalInt.of(components);
    }

    /** See {@link #withBaseDegrees}. */
    public OptionalDouble baseDegrees() {
        return given(baseDegrees);
    }

    /** See {@link #withRestarts}. */
    public int restarts() {
        return restarts;
    }

    /** See {@link #withFitDraws}. */
    public OptionalLong fitDraws() {
        return given(fitDraws);
    }

    /** See {@link #withAuxiliaryDraws}. */
    public OptionalLong auxiliaryDraws() {
        return given(auxiliaryDraws);
    }

    /** See {@link #withMaxEvaluations}. */
    public OptionalLong maxEvaluations() {
        return given(maxEvaluations);
    }

    /** See {@link #withTargetError}. */
    public OptionalDouble targetError() {
        return given(targetError);
    }

    /** See {@link #withIndependent}. */
    public boolean isIndependent() {
        return independent;
    }

    /** See {@link #withDirect}. */
    public boolean isDirect() {
        return direct;
    }

    /** See {@link #withSearchModes}. */
    public boolean searchesModes() {
        return searchModes;
    }

    /** See {@link #withMixture}. */
    public Optional<String> mixture() {
        return Optional.ofNullable(mixture);
    }

    /** See {@link #withAliases}. */
    public Map<String, String> aliases() {
        return aliases;
    }

    /** See {@link #withSeed}. */
    public long seed() {
        return seed;
    }

    private static OptionalLong given(long value) {
        return value == 0 ? OptionalLong.empty() : OptionalLong.of(value);
    }

    private static OptionalDouble given(double value) {
        return value == 0 ? OptionalDouble.empty() : OptionalDouble.of(value);
    }

    private Settings positive(String option, Number value) {
        if (!(value.doubleValue() > 0)) {
            throw new InputException(option, value + " is not positive", "Give a value above zero.");
        }
        return this;
    }

    private Settings with(Consumer<Settings> change) {
        try {
            Settings copy = (Settings) clone();
            change.accept(copy);
            return copy;
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }
}
