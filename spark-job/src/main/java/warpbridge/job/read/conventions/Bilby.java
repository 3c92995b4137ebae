package warpbridge.job.read.conventions;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import warpbridge.internal.draws.ColumnSum;
import warpbridge.internal.json.Json;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;

/**
 * A bilby result has the normalised log prior and the log likelihood of each draw. With use_ratio, the latter is relative to that of
 * noise alone (result.py and base_sampler.py, version 2.8).
 */
final class Bilby {
    private Bilby() {}

    static Convention convention(ChainSurvey chains) {
        Object stored = chains.facts().get("priors");
        Object priors =
                stored instanceof String text ? Json.read(text, chains.file().name()) : stored;
        Map<String, Convention.Bounds> sampled = new LinkedHashMap<>();
        for (Object key : chains.facts().get("search_parameter_keys") instanceof List<?> keys ? keys : List.of()) {
            Object arguments = Convention.at(priors, key.toString(), "kwargs");
            sampled.put(
                    key.toString(),
                    Convention.Bounds.of(Convention.at(arguments, "minimum"), Convention.at(arguments, "maximum")));
        }
        List<Finding> findings = new ArrayList<>();
        ColumnSum likelihood = Conventions.likelihoodByName(chains);
        if (likelihood != null
                && List.of("true", "1")
                        .contains(
                                String.valueOf(chains.facts().get("use_ratio")).toLowerCase(Locale.ROOT))) {
            OptionalDouble noise = Convention.number(chains.facts().get("log_noise_evidence"));
            likelihood = likelihood.plus(noise.orElse(0));
            findings.add(
                    noise.isPresent()
                            ? WarningCode.CONVENTION_APPLIED.finding(
                                    "The log likelihoods were ratios to that of noise alone, so log_noise_evidence was added")
                            : WarningCode.MISSING_CONSTANTS.finding(
                                    "the log likelihoods are ratios to that of noise alone, which the result lacks",
                                    "Add that to log c."));
        }
        if (priors instanceof Map<?, ?> all
                && all.values().stream().anyMatch(prior -> "Constraint".equals(Convention.at(prior, "__name__")))) {
            findings.add(WarningCode.MISSING_CONSTANTS.finding(
                    "bilby normalises a prior with a Constraint by a Monte Carlo estimate of its own",
                    "Subtract the log c of a run on the prior alone."));
        }
        boolean whole = likelihood != null && chains.find(List.of("log_prior")).isPresent();
        return new Convention(sampled, whole ? likelihood.plus("log_prior", 1) : null, false, likelihood, findings);
    }
}
