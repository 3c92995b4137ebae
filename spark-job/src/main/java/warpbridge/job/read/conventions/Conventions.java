package warpbridge.job.read.conventions;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import warpbridge.internal.draws.ColumnSum;
import warpbridge.internal.evidence.ColumnRoles;
import warpbridge.internal.target.DeclaredCoordinates;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.job.read.table.ColumnName;
import warpbridge.job.read.table.RunMetadata;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.run.InputException;

/** Finds the parameters, the log density and the log likelihood among the columns of some chains. What the user says comes first. */
public final class Conventions {
    private static final String STAN = "lp__";
    private static final String NEGATED = "minuslogpost";

    /** Under these names a table holds its author's own log density. */
    private static final List<String> OWN = List.of(
            "log_density",
            "log_q",
            "logq",
            "log_posterior",
            "logposterior",
            "log_post",
            "logpost",
            "lnpost",
            "log_prob",
            "logprob",
            "lnprob",
            "log_p",
            "logp");

    /** Under these a sampler wrote it. */
    private static final List<String> SAMPLERS = List.of(STAN, "lp", RunMetadata.LOG_DENSITY, NEGATED);

    private static final List<String> LIKELIHOOD =
            List.of("log_likelihood", "loglikelihood", "loglike", "lnlike", "logl");
    private static final List<String> PRIOR = List.of("log_prior", "logprior", "lnprior");

    /** What samplers, pandas and R add to a table. */
    private static final Pattern NOT_PARAMETER =
            Pattern.compile("(?s)\\..*|.*__|.*\\[\\.\\.\\.]|Unnamed: \\d+|index|lprior|deviance|log_lik[.\\[].*");

    /** With more columns than this, most are derived, and a search for those would take long. */
    private static final int MOST_GUESSED = 300;

    /** The user's word. Each may be null. A column's name may start with a minus sign. */
    public record Given(String parameters, String logDensity, String logLikelihood) {
        public static final Given NOTHING = new Given(null, null, null);

        /** The names by which a table's header is known. */
        public List<String> names() {
            return Stream.of(
                            Stream.of(logDensity, logLikelihood)
                                    .filter(Objects::nonNull)
                                    .map(name -> name.replaceFirst("^-", "")),
                            OWN.stream(),
                            SAMPLERS.stream(),
                            LIKELIHOOD.stream(),
                            PRIOR.stream())
                    .flatMap(names -> names)
                    .toList();
        }
    }

    private Conventions() {}

    public static ColumnRoles roles(ChainSurvey chains, Given given) {
        Convention own = of(chains);
        boolean named = given.logDensity != null;
        if (!named && own.logDensity() == null) {
            throw new InputException(
                    chains.file().name(),
                    "no column is known to hold the log density; the columns are "
                            + WantedVariables.abridge(chains.columns()),
                    "Name it with --log-density. It must hold the prior as well as the likelihood.");
        }
        ColumnSum logDensity = named ? column(chains, given.logDensity, "--log-density") : own.logDensity();
        ColumnSum logLikelihood = given.logLikelihood == null
                ? own.logLikelihood()
                : column(chains, given.logLikelihood, "--log-likelihood");
        boolean guessed = given.parameters == null && own.sampled().isEmpty();
        String declaration = given.parameters != null
                ? given.parameters
                : guessed
                        ? ColumnRoles.declare(candidates(chains, given))
                        : own.sampled().entrySet().stream()
                                .map(entry -> ColumnRoles.declare(
                                        entry.getKey(),
                                        entry.getValue().lower(),
                                        entry.getValue().upper()))
                                .collect(Collectors.joining(" "));
        List<Finding> findings =
                new ArrayList<>(!named || logDensity.names().equals(List.of(STAN)) ? own.findings() : List.of());
        boolean holdsJacobian = !named && own.holdsJacobian();
        if (holdsJacobian && (guessed || !DeclaredCoordinates.of(declaration).hasUsualJacobian())) {
            findings.add(WarningCode.UNKNOWN_JACOBIAN.finding(logDensity.names().get(0)));
        }
        if (chains.temperature() != 1) {
            findings.add(WarningCode.CONVENTION_APPLIED.finding("The chains were sampled at a temperature of "
                    + (float) chains.temperature() + ", and have been reweighted to 1"));
        }
        return new ColumnRoles(
                declaration, guessed, logDensity, holdsJacobian, logLikelihood, chains.temperature(), findings);
    }

    /** Null if the chains have none. */
    public static ColumnSum logLikelihood(ChainSurvey chains) {
        return of(chains).logLikelihood();
    }

    /** Whether chains of this format, with these unused columns, may have a log likelihood. */
    public static boolean mayHoldLikelihood(String format, List<String> columns) {
        return format.equals("Cobaya")
                || format.equals("MontePython")
                || new ChainSurvey(null, format, columns, Map.of())
                        .find(LIKELIHOOD)
                        .isPresent();
    }

    private static Convention of(ChainSurvey chains) {
        return switch (chains.format().split(" ")[0]) {
            case "Cobaya" -> Cobaya.convention(chains);
            case "GetDist" -> UniformPriors.ofGetDist(chains);
            case "MontePython" -> UniformPriors.ofMontePython(chains);
            case "bilby" -> Bilby.convention(chains);
            default -> byNames(chains);
        };
    }

    private static Convention byNames(ChainSurvey chains) {
        ColumnSum likelihood = likelihoodByName(chains);
        Optional<ColumnSum> own = chains.find(OWN)
                .map(name -> ColumnSum.of(name, 1))
                .or(() -> chains.find(PRIOR).filter(name -> likelihood != null).map(name -> likelihood.plus(name, 1)));
        String name = chains.find(SAMPLERS).orElse(null);
        if (own.isPresent() || name == null) {
            return new Convention(Map.of(), own.orElse(null), false, likelihood, List.of());
        }
        boolean stan = name.equalsIgnoreCase(STAN);
        // PyMC's lp keeps every constant.
        List<Finding> findings =
                String.valueOf(chains.facts().get(RunMetadata.LIBRARY)).startsWith("pymc")
                        ? List.of()
                        : List.of(
                                stan
                                        ? WarningCode.MISSING_CONSTANTS.finding(
                                                "Stan's lp__ lacks those of every ~ statement",
                                                "Save the whole log density in generated quantities, without any Jacobian, and name it with --log-density.")
                                        : WarningCode.MISSING_CONSTANTS.finding(
                                                name
                                                        + " holds whatever the sampler was given, which often lacks the prior's volume",
                                                "If it is on the scale of the columns and holds every constant, say so with --log-density "
                                                        + name + "."));
        return new Convention(Map.of(), column(chains, name, "--draws"), stan, likelihood, findings);
    }

    static ColumnSum likelihoodByName(ChainSurvey chains) {
        return chains.find(LIKELIHOOD).map(name -> ColumnSum.of(name, 1)).orElse(null);
    }

    /** A tempered chain's minuslogpost has been divided by the temperature. */
    private static ColumnSum column(ChainSurvey chains, String given, String option) {
        String name = chains.find(List.of(given, given.replaceFirst("^-", ""), given + "__"))
                .orElseThrow(() -> new InputException(
                        option,
                        "there is no column " + WantedVariables.abridge(given) + "; the columns are "
                                + WantedVariables.abridge(chains.columns()),
                        "Check the spelling."));
        return ColumnSum.of(
                name,
                name.equalsIgnoreCase(NEGATED)
                        ? -chains.temperature()
                        : given.startsWith("-") && !name.startsWith("-") ? -1 : 1);
    }

    private static List<String> candidates(ChainSurvey chains, Given given) {
        List<String> described = given.names();
        List<String> names = chains.columns().stream()
                .filter(column -> !NOT_PARAMETER.matcher(column).matches()
                        && !column.matches("(chi2|minuslogprior)(__.*)?")
                        && described.stream().noneMatch(ColumnName.clean(column)::equalsIgnoreCase))
                .toList();
        if (names.isEmpty() || names.size() > MOST_GUESSED || names.stream().anyMatch(name -> name.contains("`"))) {
            throw new InputException(
                    chains.file().name(),
                    "nothing says which of its " + chains.columns().size() + " columns were sampled",
                    "Declare them with --parameters, as in \"real mu; real<lower=0> tau; vector[8] eta;\".");
        }
        return names;
    }
}
