package warpbridge.internal.fit.conditional;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.moment.Skewness;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Parallel;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.proposal.Conditional;
import warpbridge.internal.proposal.ConditionalWarp;
import warpbridge.internal.proposal.Factor;
import warpbridge.internal.proposal.Standardisation;
import warpbridge.internal.proposal.TabulatedDensity;
import warpbridge.internal.proposal.TermValues;

/**
 * Fits a conditional warp to the gradient of log q, leaves first. A first fit at some draws is refitted at points from its own
 * tails and valleys. So a hyperparameter's tail comes from the slope of q, and reaches where the chains never went.
 */
final class ConditionalWarpFit {
    /** Coordinates that one task fits in turn, each starting from the terms of the one before. */
    private static final int RUN = 32;

    /** A stage of this many coordinates takes half a second or more, which repays a job on a cluster. */
    static final int WORTH_TASKS = 128;

    /** Once the gradients' mean squared errors add up to this and the dimension, the samples could not meet, and the fit stops. */
    private static final double HOPELESS = 300;

    /** Three standard errors of a normal's skewness at 320 draws. The log of a half-normal has -1.5. */
    private static final double SKEWED = 0.4;

    private final GradientSource source;
    private final Standardisation standardisation;
    private final List<List<EliminationOrder.Family>> stages;
    private final List<List<Integer>> children;
    private final Factor[] bounded;
    private final boolean tables;
    private final double tolerance;
    private final double[][] draws;

    /** Each coordinate's form, as this fit or the one that it refines found it. */
    private final FamilyFits.Form[] forms;

    private final GradientSample sample;
    private final ConditionalWarp warp;

    /**
     * @param given the normal parts that are not to be fitted
     * @param scales the coordinates of small parameters that have a bound
     * @param enoughLoss of the whole warp. Each coordinate may leave its share of that, but a hyperparameter's tails are always fitted
     */
    ConditionalWarpFit(
            GradientSource source,
            Standardisation standardisation,
            GradientSample sample,
            List<List<EliminationOrder.Family>> stages,
            Map<Integer, FamilyFits.Form> given,
            BitSet scales,
            double enoughLoss) {
        tolerance = enoughLoss / sample.u().length;
        this.source = source;
        this.standardisation = standardisation;
        this.sample = sample;
        this.stages = stages;
        tables = true;
        forms = new FamilyFits.Form[sample.u().length];
        given.forEach((j, form) -> forms[j] = form);
        draws = Points.of(sample.u()).thinned(320).x();
        children = Stream.<List<Integer>>generate(ArrayList::new)
                .limit(sample.u().length)
                .toList();
        stages.stream()
                .flatMap(List::stream)
                .forEach(family -> Arrays.stream(family.parents())
                        .forEach(k -> children.get(k).add(family.coordinate())));
        bounded = IntStream.range(0, children.size())
                .mapToObj(j -> bounded(
                        standardisation,
                        sample,
                        j,
                        scales.get(j) && children.get(j).size() >= DefensiveTails.CHILDREN))
                .toArray(Factor[]::new);
        warp = fit();
    }

    /** A log or a logit is skewed if its parameter comes near the bound. Nothing that depends on it changes much from there on. */
    static Factor bounded(Standardisation standardisation, GradientSample sample, int j, boolean hyperparameter) {
        double skewness = hyperparameter ? new Skewness().evaluate(sample.u()[j]) : 0;
        double deviation = standardisation.scales()[j];
        return Math.abs(skewness) > SKEWED
                ? new Factor(
                        j,
                        Factor.Kind.BOX_COX,
                        -Math.signum(skewness) * (deviation > 0.1 && deviation < 2 ? deviation : 0.6))
                : new Factor(j, Factor.Kind.BOUNDED, Factor.BOUND);
    }

    /** Null if the fit was hopeless. */
    ConditionalWarp warp() {
        return warp;
    }

    /** The {@link ScoreRegression#deviance} of each coordinate, or infinity if the fit was hopeless. */
    double[] deviances() {
        double[] deviances = Points.filled(draws.length, Double.POSITIVE_INFINITY);
        TermValues drawn = new TermValues(draws, draws[0].length);
        if (warp != null) {
            warp.conditionals()
                    .forEach(conditional ->
                            deviances[conditional.coordinate()] = ScoreRegression.deviance(conditional, drawn));
        }
        return deviances;
    }

    int mostParents() {
        return EliminationOrder.mostParents(stages);
    }

    /** The fit with the gradient at this many more tail points. */
    ConditionalWarpFit refined(int count, long key) {
        TailPoints tails =
                TailPoints.of(warp, children.stream().mapToInt(List::size).toArray(), count, key);
        return tails.x()[0].length == 0
                ? this
                : new ConditionalWarpFit(
                        this,
                        sample.and(
                                GradientSample.of(tails.x(), source.at(tails.x()), standardisation, tails.weights())),
                        tables);
    }

    /** Whether a coordinate has modes whose weights rest on the gradient between them, where no draw lies. */
    boolean hasValleys() {
        return warp != null
                && !hasTables()
                && warp.conditionals().stream()
                        .anyMatch(conditional -> TailPoints.valleys(conditional.residual()).length > 1);
    }

    boolean hasTables() {
        return warp != null
                && warp.conditionals().stream()
                        .anyMatch(conditional -> conditional.residual() instanceof TabulatedDensity);
    }

    /** The fit with no table, unless this is one. Tables in several parents can extrapolate badly. */
    Optional<ConditionalWarpFit> withoutTables() {
        return warp == null || hasTables()
                ? Optional.of(new ConditionalWarpFit(this, sample, false))
                : Optional.empty();
    }

    private ConditionalWarpFit(ConditionalWarpFit before, GradientSample sample, boolean tables) {
        this.tables = tables;
        source = before.source;
        tolerance = before.tolerance;
        draws = before.draws;
        forms = before.forms.clone();
        standardisation = before.standardisation;
        stages = before.stages;
        children = before.children;
        bounded = before.bounded;
        this.sample = sample;
        warp = fit();
    }

    /** A point counts as little as the furthest out of the coordinate, its parents and its children. Where the children
     * fit far worse than usual, eliminating them leaves noise, and the point counts for less still.
     */
    private double[] weights(EliminationOrder.Family family, double[] misfit) {
        double[] weights = sample.weights()[family.coordinate()].clone();
        IntStream.concat(
                        Arrays.stream(family.parents()),
                        children.get(family.coordinate()).stream().mapToInt(Integer::intValue))
                .forEach(k -> {
                    double[] other = sample.weights()[k];
                    for (int i = 0; i < weights.length; i++) {
                        weights[i] = Math.min(weights[i], other[i]);
                    }
                });
        if (misfit != null) {
            double usual = 1 + 4 * WeightedQuantiles.of(misfit).median();
            Arrays.setAll(
                    weights,
                    i -> misfit[i] < 100 * usual ? weights[i] / (1 + misfit[i] * misfit[i] / (usual * usual)) : 0);
        }
        return weights;
    }

    private ConditionalWarp fit() {
        FamilyFits fits = new FamilyFits(standardisation.scales(), bounded, tables);
        double[][] slopes = sample.slopes().clone();
        double[][] misfits = new double[slopes.length][];
        List<Conditional> conditionals = new ArrayList<>();
        double loss = 0;
        for (List<EliminationOrder.Family> stage : stages) {
            if (!(loss < HOPELESS + sample.u().length) && stage != stages.get(stages.size() - 1)) {
                return null;
            }
            int run = Math.max(1, Math.min(RUN, stage.size() / 8));
            // A stage of many is mostly of one kind, so the search for terms is made once, and every run starts from
            // what it found.
            int lead = stage.size() > 4 ? 1 : 0;
            List<FamilyFits.Fitted> runs =
                    new ArrayList<>(List.of(fits.apply(task(stage.subList(0, lead), null, slopes, misfits))));
            FamilyFits.Example example = lead == 0
                    ? null
                    : new FamilyFits.Example(
                            stage.get(0).parents(), runs.get(0).forms().get(0));
            List<FamilyFits.Task> tasks = Tabulate.list(
                    (stage.size() - lead + run - 1) / run,
                    k -> task(
                            stage.subList(lead + k * run, Math.min(stage.size(), lead + (k + 1) * run)),
                            example,
                            slopes,
                            misfits));
            runs.addAll(
                    stage.size() < WORTH_TASKS
                            ? Parallel.map(tasks.size(), k -> fits.apply(tasks.get(k)))
                            : source.onEngine(Tabulate.list(tasks, FamilyFits.Task::trimmed), fits));
            for (FamilyFits.Fitted fitted : runs) {
                for (int k = 0; k < fitted.forms().size(); k++) {
                    forms[fitted.conditionals().get(k).coordinate()] =
                            fitted.forms().get(k);
                }
                conditionals.addAll(fitted.conditionals());
                loss += fitted.loss();
                addAll(fitted.changes(), slopes);
                addAll(fitted.misfits(), misfits);
            }
        }
        Collections.reverse(conditionals);
        return new ConditionalWarp(standardisation, List.copyOf(conditionals));
    }

    /** The sums take the rows' places, since the first rows belong to the sample. */
    private static void addAll(Map<Integer, double[]> changes, double[][] rows) {
        changes.forEach((j, change) -> {
            if (rows[j] != null) {
                LowerTriangular.addScaled(rows[j], 1, change);
            }
            rows[j] = change;
        });
    }

    private FamilyFits.Task task(
            List<EliminationOrder.Family> families,
            FamilyFits.Example example,
            double[][] slopes,
            double[][] childrensMisfits) {
        List<FamilyFits.Member> members = Tabulate.list(families, family -> {
            int j = family.coordinate();
            double[] own = slopes[j].clone();
            double[] weights = weights(family, childrensMisfits[j]);
            for (int i : Points.where(own.length, row -> !(Math.abs(own[row]) < 1e50))) {
                own[i] = 0;
                weights[i] = 0;
            }
            boolean latent = forms[j] != null && forms[j].kind() == FamilyFits.Kind.GIVEN;
            return new FamilyFits.Member(
                    j,
                    family.parents(),
                    own,
                    weights,
                    forms[j],
                    latent || children.get(j).size() < DefensiveTails.CHILDREN ? tolerance : 0);
        });
        return new FamilyFits.Task(members, example, sample.u(), draws);
    }
}
