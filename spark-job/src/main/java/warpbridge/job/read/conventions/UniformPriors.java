package warpbridge.job.read.conventions;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import warpbridge.internal.draws.ColumnSum;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.job.read.table.Neighbours;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.job.text.TextFiles;

/**
 * The chains of CosmoMC and MontePython. Their second column is minus the log likelihood, and a uniform prior only rejects points, so
 * its volume is added here (calclike.f90; sampler.py and prior.py). Both divide that column by the temperature.
 */
final class UniformPriors {
    private static final String COLUMN = "minuslogpost";

    /** A line of log.param, with the entries mean, min, max, sigma, scale and role. The chains hold the values before their scale. */
    private static final Pattern MONTE_PYTHON =
            Pattern.compile("(?m)^[ \\t]*data\\.parameters\\[['\"]([^'\"]+)['\"]]\\s*=\\s*\\[([^]]*)]");

    private UniformPriors() {}

    static Convention ofGetDist(ChainSurvey chains) {
        Map<String, Convention.Bounds> ranges = new HashMap<>();
        words(chains, ".ranges")
                .filter(line -> line.length > 2)
                .forEach(line -> ranges.put(line[0], Convention.Bounds.of(line[1], line[2])));
        Map<String, Convention.Bounds> sampled = new LinkedHashMap<>();
        words(chains, ".paramnames")
                .map(line -> line[0])
                .filter(name -> !name.endsWith("*"))
                .forEach(name -> sampled.put(name, ranges.getOrDefault(name, Convention.Bounds.NONE)));
        sampled.values().removeIf(bounds -> bounds.lower() == bounds.upper());
        ColumnSum recorded = ColumnSum.of(COLUMN, -chains.temperature());
        if (chains.columns().contains("minuslogprior") && chains.columns().contains("chi2")) {
            // GetDist has saved a chain of Cobaya's.
            Convention cobaya = Cobaya.convention(chains);
            return new Convention(sampled, recorded, false, cobaya.logLikelihood(), cobaya.findings());
        }
        ColumnSum named = Conventions.likelihoodByName(chains);
        ColumnSum likelihood = named != null
                ? named
                : chains.columns().contains("chi2_prior") ? recorded.plus("chi2_prior", 0.5) : recorded;
        return withVolume(
                sampled,
                recorded,
                likelihood,
                ".ranges",
                List.of(WarningCode.MISSING_CONSTANTS.finding(
                        "GetDist's files do not say what their second column holds. It was taken as CosmoMC's, which lacks the constant of a Gaussian prior, and the mass that a limit on a derived parameter cuts off",
                        "If it is minus the whole log posterior, say so with --log-density " + COLUMN + ".")));
    }

    private static Stream<String[]> words(ChainSurvey chains, String ending) {
        return chains.beside(ending)
                .orElse("")
                .lines()
                .map(String::strip)
                .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                .map(line -> line.split("\\s+"));
    }

    static Convention ofMontePython(ChainSurvey chains) {
        Map<String, Convention.Bounds> declared = new HashMap<>();
        boolean nuisance = false;
        for (MatchResult line : MONTE_PYTHON
                .matcher(TextFiles.read(
                        new Neighbours().of(chains.file(), "log\\.param").get(0)))
                .results()
                .toList()) {
            List<String> entries =
                    Stream.of(line.group(2).split(",")).map(String::strip).toList();
            // Its .paramnames leaves the stars out of a name, and -1 is no bound.
            UnaryOperator<String> bound = text -> Convention.number(text).orElse(-1) == -1 ? "" : text;
            if (entries.size() > 5 && !entries.get(5).contains("derived")) {
                declared.put(
                        line.group(1).replace("*", ""),
                        Convention.Bounds.of(bound.apply(entries.get(1)), bound.apply(entries.get(2))));
                nuisance |= entries.get(5).contains("nuisance")
                        && Convention.number(entries.get(3)).orElse(1) != 0;
            }
        }
        Map<String, Convention.Bounds> sampled = new LinkedHashMap<>();
        chains.columns().stream()
                .filter(column -> declared.containsKey(column.replace("*", "")))
                .forEach(column -> sampled.put(column, declared.get(column.replace("*", ""))));
        ColumnSum recorded = ColumnSum.of(COLUMN, -1);
        return withVolume(
                sampled,
                recorded,
                recorded,
                "log.param",
                List.of(WarningCode.CONVENTION_APPLIED.finding(
                        "MontePython does not record its temperature, which was taken to be 1"
                                + (nuisance
                                        ? ". A Gaussian prior that a likelihood puts on a nuisance parameter counts as part of that likelihood"
                                        : ""))));
    }

    private static Convention withVolume(
            Map<String, Convention.Bounds> sampled,
            ColumnSum recorded,
            ColumnSum likelihood,
            String source,
            List<Finding> others) {
        List<String> open = sampled.keySet().stream()
                .filter(name -> Double.isInfinite(
                        sampled.get(name).upper() - sampled.get(name).lower()))
                .toList();
        double logVolume = sampled.values().stream()
                .mapToDouble(bounds -> Math.log(bounds.upper() - bounds.lower()))
                .filter(Double::isFinite)
                .sum();
        List<Finding> findings = new ArrayList<>(others);
        if (open.size() < sampled.size()) {
            findings.add(WarningCode.CONVENTION_APPLIED.finding(String.format(
                    Locale.ROOT,
                    "The log volume of the uniform priors in %s, %.4f, was subtracted from the log density",
                    source,
                    logVolume)));
        }
        if (!open.isEmpty() || sampled.isEmpty()) {
            findings.add(
                    WarningCode.MISSING_CONSTANTS.finding(
                            source + " lacks a bound of "
                                    + (open.isEmpty() ? "the parameters" : WantedVariables.abridge(open))
                                    + ", so the prior's volume is not known",
                            "Write both bounds of each prior there. If they lie beyond the draws, the chains need not be run again."));
        }
        return new Convention(sampled, recorded.plus(-logVolume), false, likelihood, findings);
    }
}
