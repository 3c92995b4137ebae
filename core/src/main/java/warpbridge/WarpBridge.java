package warpbridge;

import java.util.Arrays;
import java.util.List;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Context;
import warpbridge.internal.estimate.Estimator;
import warpbridge.internal.estimate.Ratio;
import warpbridge.internal.estimate.ValuesBridge;
import warpbridge.internal.evidence.ColumnRoles;
import warpbridge.internal.evidence.Evidence;
import warpbridge.internal.hypotheses.OneFit;
import warpbridge.internal.names.SettingNames;
import warpbridge.internal.target.ModelTarget;
import warpbridge.internal.target.Target;
import warpbridge.internal.wanglandau.SamplerOutput;
import warpbridge.internal.wanglandau.WangLandauSampler;
import warpbridge.model.Data;
import warpbridge.model.Model;
import warpbridge.run.BayesFactor;
import warpbridge.run.InputException;
import warpbridge.run.Result;
import warpbridge.run.SampleSettings;
import warpbridge.run.SensitivityPoint;
import warpbridge.run.Settings;

/**
 * The commands as Java calls, on this process's threads and without Spark. A fault in the draws, the model or the
 * settings is an {@link InputException}. Read {@link Result#verdict()} before you use a number.
 */
public final class WarpBridge {
    private WarpBridge() {}

    /** Log c, the integral of the model's density, with the default settings. */
    public static Result estimate(Draws draws, Model model, Data data) {
        return estimate(draws, model, data, Settings.defaults());
    }

    /** Log c, the integral of the model's density. */
    public static Result estimate(Draws draws, Model model, Data data, Settings settings) {
        return SettingNames.inJava(() -> {
            Target target = ModelTarget.of(model, data);
            return Estimator.estimate(draws.source(target.variables()), target, settings, Context.local())
                    .result();
        });
    }

    /** Fits the mixture on {@code fitOn}, an independent set of draws, and bridges all of {@code draws}. */
    public static Result estimate(Draws draws, Draws fitOn, Model model, Data data, Settings settings) {
        return SettingNames.inJava(() -> {
            Target target = ModelTarget.of(model, data);
            return Estimator.estimate(
                            draws.source(target.variables()),
                            fitOn.source(target.variables()),
                            target,
                            settings,
                            Context.local())
                    .result();
        });
    }

    /** Log (c / c_other): a log Bayes factor. */
    public static Result ratio(
            Draws draws,
            Model model,
            Data data,
            Draws otherDraws,
            Model otherModel,
            Data otherData,
            Settings settings) {
        return SettingNames.inJava(() -> {
            Target target = ModelTarget.of(model, data);
            Target other = ModelTarget.of(otherModel, otherData);
            return Ratio.estimate(
                            draws.source(target.variables()),
                            target,
                            otherDraws.source(other.variables()),
                            other,
                            settings,
                            Context.local())
                    .result();
        });
    }

    /**
     * The Bayes factor of each hypothesis against the fitted model, which must give its {@link Model#logPrior}.
     *
     * @param tests such as "b = 0", "b[1] - b[2] = 0" or "-0.1 &lt; b &lt; 0.1"
     */
    public static List<BayesFactor> hypotheses(
            Draws draws, Model model, Data data, List<String> tests, Settings settings) {
        return SettingNames.inJava(() -> {
            Target target = ModelTarget.of(model, data);
            return OneFit.hypotheses(draws.source(target.variables()), target, tests, settings, Context.local())
                    .hypotheses();
        });
    }

    /**
     * Log c, and the Bayes factor of each hypothesis, under other priors or other data.
     *
     * @param changes all like "b ~ normal(0, 0.3)", or all like "prior_sd=0.3"
     */
    public static List<SensitivityPoint> sensitivity(
            Draws draws, Model model, Data data, List<String> tests, List<String> changes, Settings settings) {
        return SettingNames.inJava(() -> {
            Target target = ModelTarget.of(model, data);
            return OneFit.sensitivity(
                            draws.source(target.variables()), target, data, tests, changes, settings, Context.local())
                    .points();
        });
    }

    /**
     * Log (c1 / c2) from log densities computed elsewhere.
     *
     * @param first log q1 - log q2 at draws of the first density, as {@code [chain][draw]}
     * @param second the same difference at draws of the second
     */
    public static Result bridge(double[][] first, double[][] second, Settings settings) {
        return SettingNames.inJava(
                () -> ValuesBridge.estimate(values(first, 1), values(second, 2), settings, Context.local())
                        .result());
    }

    /**
     * Free energies of many states (MBAR), or a marginal likelihood from a tempered run. The details of the result hold
     * {@code states}, {@code covariance} and {@code overlaps}.
     *
     * @param values with the columns {@code source} and {@code log_q1} to {@code log_qK}, for log (c1 / cK); or with
     *     {@code beta} and {@code log_likelihood}, for log c at the largest beta less that at the smallest. A chain's rows
     *     are in order of time, and it may move between states
     */
    public static Result bridge(Draws values, Settings settings) {
        return SettingNames.inJava(() -> {
            ValueTable table = new ValueTable(values);
            return ValuesBridge.estimate(table.columns(), table.sources(), settings, Context.local())
                    .result();
        });
    }

    /**
     * Log c from the draws and their recorded log density, with no model.
     *
     * @param parameters the sampled columns, declared as in a model
     * @param logDensity the column that holds log q, on the scale of those
     */
    public static Result evidence(Draws draws, String parameters, String logDensity, Settings settings) {
        return SettingNames.inJava(() -> {
            ColumnRoles roles = ColumnRoles.named(parameters, logDensity);
            return Evidence.estimate(draws.source(roles.variables()), roles, settings, Context.local())
                    .result();
        });
    }

    /** Log c from a model alone, by Generalized Wang-Landau and then Warp-U, with the weighted draws. */
    public static Sampling sample(Model model, Data data, Settings settings, SampleSettings sampling) {
        SamplerOutput sampled = SettingNames.inJava(
                () -> WangLandauSampler.run(ModelTarget.of(model, data), settings, sampling, Context.local()));
        double[][][] chains =
                Arrays.stream(sampled.chains()).map(Points::transposed).toArray(double[][][]::new);
        return new Sampling(
                sampled.result().result(), Draws.of(sampled.columns(), chains).withWeights(sampled.weights()));
    }

    /** What {@link #sample} gives. Each walker is a chain. */
    public record Sampling(Result result, Draws draws) {}

    private static DrawSource values(double[][] chains, int source) {
        if (chains.length == 0 || Arrays.stream(chains).anyMatch(chain -> chain.length == 0)) {
            throw new InputException(
                    "source " + source, "there is no chain, or an empty one", "Give chains that hold values.");
        }
        return ArrayDraws.of(
                Arrays.stream(chains).map(chain -> new double[][] {chain}).toArray(double[][][]::new));
    }
}
