package warpbridge.job.compare;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.verdict.Assessment;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.job.report.Figures;
import warpbridge.run.InputException;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

/**
 * Bayes factors and posterior probabilities of models: the content of a comparison's {@code result.json}. The errors of
 * the runs are taken as independent. A probability's error and interval come from the delta method on its log odds,
 * which keeps the interval between 0 and 1.
 */
public record Comparison(int format, List<Model> models, Verdict verdict, List<Warning> warnings) {

    /**
     * @param estimate log c
     * @param logMarginalLikelihood what is compared. It is log c where the prior's integral is not known
     * @param logBayesFactor against the first model
     */
    public record Model(
            String name,
            String directory,
            double estimate,
            double standardError,
            double logMarginalLikelihood,
            double logMarginalLikelihoodError,
            double logBayesFactor,
            double logBayesFactorError,
            double prior,
            double probability,
            double probabilityError,
            List<Double> probabilityInterval,
            int rank,
            Verdict verdict) {}

    /** @param weights the prior probabilities, or any positive multiple of them; none for equal ones */
    public static Comparison of(List<Entry> entries, List<Double> weights) {
        double[] prior = priors(weights, entries.size());
        Entry first = entries.get(0);
        double[] logPosterior = new double[prior.length];
        Arrays.setAll(logPosterior, i -> entries.get(i).estimate() - first.estimate() + Math.log(prior[i]));
        List<Integer> ranking = IntStream.range(0, prior.length)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> -logPosterior[i]))
                .toList();
        List<Model> models = new ArrayList<>();
        for (int i = 0; i < prior.length; i++) {
            Entry entry = entries.get(i);
            LogOdds odds = LogOdds.of(i, logPosterior, entries);
            models.add(new Model(
                    entry.name(),
                    entry.directory(),
                    entry.result().number("estimate"),
                    entry.result().number("standard_error"),
                    entry.estimate(),
                    entry.error(),
                    entry.estimate() - first.estimate(),
                    i == 0 ? 0 : Math.hypot(entry.error(), first.error()),
                    prior[i],
                    logistic(odds.value),
                    logistic(odds.value) * logistic(-odds.value) * odds.error,
                    List.of(
                            logistic(odds.value - Figures.Z95 * odds.error),
                            logistic(odds.value + Figures.Z95 * odds.error)),
                    ranking.indexOf(i) + 1,
                    entry.verdict()));
        }
        List<Warning> warnings = new ArrayList<>(ComparisonWarnings.carried(entries));
        if (ComparisonWarnings.shareImproperPriors(entries)) {
            warnings.removeIf(warning -> warning.code().equals(WarningCode.IMPROPER_PRIOR.label()));
        }
        Assessment.unshared(Tabulate.list(entries, Entry::improperNames))
                .ifPresent(found -> warnings.add(found.warning()));
        warnings.addAll(ComparisonWarnings.aboutInputs(entries));
        warnings.addAll(ComparisonWarnings.aboutRanking(entries, logPosterior, ranking));
        Verdict verdict = warnings.stream()
                .map(Warning::severity)
                .max(Comparator.naturalOrder())
                .orElse(Verdict.OK);
        return new Comparison(1, models, verdict, warnings);
    }

    private static double[] priors(List<Double> weights, int models) {
        List<Double> given = weights.isEmpty() ? Collections.nCopies(models, 1.0) : weights;
        if (given.size() != models) {
            throw new InputException(
                    "--prior",
                    Figures.count(given.size(), "value") + " for " + models + " models",
                    "Give one for each folder, in the same order, separated by commas.");
        }
        double total = given.stream().mapToDouble(Double::doubleValue).sum();
        if (!given.stream().allMatch(weight -> weight > 0 && weight / total > 0)) {
            throw new InputException(
                    "--prior",
                    given + " are not all positive and finite",
                    "Leave out a model that has no prior probability.");
        }
        return given.stream().mapToDouble(weight -> weight / total).toArray();
    }

    private static double logistic(double x) {
        return 1 / (1 + Math.exp(-x));
    }

    /** The posterior log odds of one model against all the others together. */
    private record LogOdds(double value, double error) {
        static LogOdds of(int model, double[] logPosterior, List<Entry> entries) {
            int[] others = IntStream.range(0, logPosterior.length)
                    .filter(i -> i != model)
                    .toArray();
            double top = Arrays.stream(others)
                    .mapToDouble(i -> logPosterior[i])
                    .max()
                    .orElseThrow();
            double sum = 0;
            double variance = 0;
            for (int other : others) {
                double weight = Math.exp(logPosterior[other] - top);
                sum += weight;
                variance += Math.pow(weight * entries.get(other).error(), 2);
            }
            return new LogOdds(
                    logPosterior[model] - top - Math.log(sum),
                    Math.hypot(entries.get(model).error(), Math.sqrt(variance) / sum));
        }
    }
}
