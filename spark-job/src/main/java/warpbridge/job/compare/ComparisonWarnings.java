package warpbridge.job.compare;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import warpbridge.internal.json.Json;
import warpbridge.job.report.Figures;
import warpbridge.job.report.Node;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

/** The warnings of a comparison. */
final class ComparisonWarnings {
    /** Two runs of one model that lie more standard errors apart than this contradict each other. */
    private static final double MOST_ERRORS_APART = 4;

    private ComparisonWarnings() {}

    /** Each input's warnings under its name, so that the worst of their severities is its verdict. */
    static List<Warning> carried(List<Entry> entries) {
        List<Warning> warnings = new ArrayList<>();
        for (Entry entry : entries) {
            boolean explained = entry.verdict() == Verdict.OK;
            for (Node warning : entry.warnings()) {
                boolean mild = entry.verdict() != Verdict.UNRELIABLE
                        || warning.text("severity").equals("warning");
                Verdict severity = mild ? Verdict.WARNING : Verdict.UNRELIABLE;
                explained |= severity == entry.verdict();
                warnings.add(
                        new Warning(warning.text("code"), entry.name() + ": " + warning.text("message"), severity));
            }
            if (!explained) {
                warnings.add(new Warning(
                        "input_verdict",
                        entry.name() + " has the verdict " + Json.tree(entry.verdict()) + ". See its own report.",
                        entry.verdict()));
            }
        }
        return warnings;
    }

    /**
     * Whether every model has the same improper priors, whose constant then cancels. Equal names mean equal parameters if a library
     * made them from the formula, or if one model's data hold all the other's arrays.
     */
    static boolean shareImproperPriors(List<Entry> entries) {
        Entry first = entries.get(0);
        return entries.stream()
                .allMatch(entry -> entry.improperNames().equals(first.improperNames())
                        && Math.abs(entry.improper().get("figures").number("shape")
                                        - first.improper().get("figures").number("shape"))
                                < 1e-6
                        && (!entry.described("formula").isEmpty()
                                        && !first.described("formula").isEmpty()
                                || DataDigests.areNested(
                                        entry.fingerprints().get("arrays"),
                                        first.fingerprints().get("arrays"))));
    }

    /** What R and Python know of a library's fit, and that makes a comparison meaningless. */
    private static Optional<Warning> aboutFits(Entry one, Entry other) {
        String rows = one.described("observations");
        String otherRows = other.described("observations");
        return Optional.of(both(one, other) + " were fitted to different observations: "
                        + (rows.equals(otherRows)
                                ? "the response differs, or one model transforms it"
                                : rows + " rows against " + otherRows
                                        + ". Rows with a missing predictor may have been dropped")
                        + ". Fit both to the same rows and the same response. For a logarithm, use a lognormal family.")
                .filter(message -> !one.described("response_digest").equals(other.described("response_digest")))
                .map(message -> new Warning("different_data", message, Verdict.UNRELIABLE));
    }

    /** Each model is named once for each cause, beside the first model before it that shows the cause. */
    static List<Warning> aboutInputs(List<Entry> entries) {
        List<Warning> warnings = new ArrayList<>();
        entries.stream()
                .filter(entry -> entry.described("likelihood").equals("left out"))
                .forEach(entry -> warnings.add(new Warning(
                        "prior_only",
                        entry.name()
                                + " is a fit of the prior alone, so it says nothing about the data. Fit it with its likelihood.",
                        Verdict.UNRELIABLE)));
        BiPredicate<Entry, Entry> areFits =
                (a, b) -> !a.described("response_digest").isEmpty()
                        && !b.described("response_digest").isEmpty();
        for (int i = 1; i < entries.size(); i++) {
            Entry entry = entries.get(i);
            List<Entry> earlier = entries.subList(0, i);
            earlier.stream()
                    .filter(other -> isRepeat(other, entry))
                    .findFirst()
                    .ifPresent(other -> warnings.add(repeated(other, entry)));
            earlier.stream()
                    .filter(other -> areFits.test(other, entry))
                    .flatMap(other -> aboutFits(other, entry).stream())
                    .findFirst()
                    .ifPresent(warnings::add);
            earlier.stream()
                    .filter(other -> !areFits.test(other, entry)
                            && DataDigests.conflict(
                                    other.fingerprints().get("arrays"),
                                    entry.fingerprints().get("arrays")))
                    .findFirst()
                    .ifPresent(other -> warnings.add(new Warning(
                            "different_data",
                            both(other, entry)
                                    + " seem to describe different data: their y differ, or their data share no"
                                    + " array. A Bayes factor compares models of the same observations. If one model"
                                    + " transforms them, its density needs that Jacobian.",
                            Verdict.WARNING)));
        }
        return warnings;
    }

    /** Neighbours suffice: if each pair of them is told apart, so is every other pair. */
    static List<Warning> aboutRanking(List<Entry> entries, double[] logPosterior, List<Integer> ranking) {
        List<Warning> warnings = new ArrayList<>();
        for (int place = 1; place < ranking.size(); place++) {
            int better = ranking.get(place - 1);
            int worse = ranking.get(place);
            double gap = logPosterior[better] - logPosterior[worse];
            double error =
                    Math.hypot(entries.get(better).error(), entries.get(worse).error());
            if (gap <= Figures.Z95 * error) {
                warnings.add(new Warning(
                        "ranking_within_noise",
                        "The ranking of " + both(entries.get(better), entries.get(worse))
                                + " lies within the noise: their log"
                                + " posterior odds are " + Figures.withError(gap, error, "+-") + ", under "
                                + Figures.Z95
                                + " standard errors from zero. Treat them as tied, or estimate both again with more draws"
                                + " or a smaller --target-error.",
                        Verdict.WARNING));
            }
        }
        return warnings;
    }

    private static boolean isRepeat(Entry one, Entry other) {
        return one.estimate() == other.estimate()
                        && one.error() == other.error()
                        && one.directory().equals(other.directory())
                || one.fingerprints().get("model").isPresent()
                        && one.fingerprints()
                                .get("model")
                                .equals(other.fingerprints().get("model"))
                        && one.fingerprints()
                                .get("data")
                                .equals(other.fingerprints().get("data"));
    }

    private static Warning repeated(Entry one, Entry other) {
        double apart = Math.abs(one.estimate() - other.estimate()) / Math.hypot(one.error(), other.error());
        String same = both(one, other) + " have the same model file and data";
        if (apart > MOST_ERRORS_APART) {
            return new Warning(
                    "repeats_disagree",
                    same + ", but their estimates lie " + Figures.fixed(apart, 1) + " standard errors apart (over "
                            + Figures.fixed(MOST_ERRORS_APART, 0) + "). Unless the model reads something else that"
                            + " changed, one set of draws has missed a mode or has not converged. Run longer chains.",
                    Verdict.WARNING);
        }
        return new Warning(
                "same_model",
                same + ", so that model counts twice in the probabilities. Leave one out, unless you are checking that"
                        + " two runs agree.",
                Verdict.WARNING);
    }

    private static String both(Entry one, Entry other) {
        return one.name() + " and " + other.name();
    }
}
