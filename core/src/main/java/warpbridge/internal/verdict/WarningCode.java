package warpbridge.internal.verdict;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

/**
 * Every kind of finding: its severity, the names of its figures, and a message with those figures and the remedy. One whose
 * severity is OK is a note. docs/verdict.md lists them.
 */
public enum WarningCode {
    NO_OVERLAP(
            Verdict.UNRELIABLE,
            "overlap_draws threshold",
            "Only %.1f effective draws lie where the two samples meet; at least %.0f are needed. Run the sampler for longer, or reparameterise the model so that it is closer to normal. For the bridge command, add intermediate densities."),
    LITTLE_OVERLAP(
            Verdict.WARNING,
            "overlap_draws threshold",
            "Only %.0f effective draws lie where the two samples meet; under %.0f the standard error is itself uncertain. Run the sampler for longer."),
    LADDER_GAP(
            Verdict.UNRELIABLE,
            "overlap_draws state state threshold",
            "Only %.1f effective draws join %s to %s; at least %.0f are needed. Add a state between those two, or if their overlap is large, run them for longer."),
    WEAK_LINK(
            Verdict.WARNING,
            "overlap_draws state state threshold",
            "Only %.0f effective draws join %s to %s; under %.0f the standard error is itself uncertain. Run them for longer, or if their overlap is small, add a state between them."),
    NEIGHBOURS_DISAGREE(
            Verdict.UNRELIABLE,
            "score threshold estimate_from_neighbours",
            "The solution differs from the bridges between neighbouring states by %.1f of their standard errors (threshold %.0f); they alone give %.4f. Values in far states are then wrong, as when they were capped or filled in. Correct them, or leave those cells empty."),
    NEIGHBOURS_ONLY(
            Verdict.OK,
            "",
            "Some values were not computed, so each state was bridged with the next alone (BAR), from the rows that have that value."),
    VALUES_MISSING(
            Verdict.WARNING,
            "percent state state",
            "%.1f%% of the draws of %s have no value in %s, and were left out of that bridge. If they are missing because the energy was too high, that biases it: write -inf for their log density."),
    BETAS_POOLED(
            Verdict.OK,
            "",
            "The betas change as the run goes, so near ones were pooled, and each draw was reweighted to the largest of its pool."),
    STATE_NOT_REACHED(
            Verdict.UNRELIABLE,
            "effective_draws state threshold",
            "Only %.1f effective draws reach %s, which has none of its own; at least %.0f are needed. Draw from that state, or from one nearer to it."),
    UNEVEN_WEIGHTS(
            Verdict.WARNING,
            "percent state threshold",
            "One draw holds %.0f%% of the squared weights of %s, which has no draws of its own (threshold %.0f%%), so its error may be too small. Draw from that state, or from one nearer to it."),
    NO_PRIOR_DRAWS(
            Verdict.WARNING,
            "state log_constant",
            "There are no draws at beta 0, so this is not the log marginal likelihood: it lacks log c at %s, which is at most about %.3g. Add draws from the prior, at beta 0."),
    LAST_BETA_NOT_ONE(
            Verdict.WARNING,
            "state",
            "The ladder ends at %s, not at 1, so this is not the log marginal likelihood. For that, end it with draws from the posterior, at beta 1."),
    LARGE_ERROR(
            Verdict.UNRELIABLE,
            "standard_error threshold",
            "The standard error is %.2g; above %.1f it cannot be trusted as a measure of the miss. Give more draws or allow more evaluations."),
    NOT_CONVERGED(
            Verdict.UNRELIABLE,
            "",
            "The bridge's fixed point did not converge within 200 steps and 196 log units of its start, so the samples do not meet. Check that the draws are from this model and data."),
    WRONG_DENSITY(
            Verdict.UNRELIABLE,
            "statistic score probability threshold",
            "The draws do not follow the density: %s differs by %.1f standard errors (probability %.1g, threshold %.0g). Check that the data are the sampler's, that no prior is left out, that the model adds no Jacobian of its own, and that the draws are converged and neither tempered nor variational."),
    SUSPECT_DENSITY(
            Verdict.WARNING,
            "statistic score probability threshold",
            "The draws may not follow the density: %s differs by %.1f standard errors (probability %.1g, threshold %.0g). Check the model and the data against the sampler's, or run the sampler for longer to be sure."),
    WRONG_RECORDED_DENSITY(
            WRONG_DENSITY,
            "statistic score probability threshold",
            "The draws do not follow their recorded log density: %s differs by %.1f standard errors (probability %.1g, threshold %.0g). Check its sign, its temperature and any Jacobian, and declare the sampled columns and all their bounds with --parameters."),
    SUSPECT_RECORDED_DENSITY(
            SUSPECT_DENSITY,
            "statistic score probability threshold",
            "The draws may not follow their recorded log density: %s differs by %.1f standard errors (probability %.1g, threshold %.0g). Declare the sampled columns and all their bounds with --parameters, or run the sampler for longer to be sure."),
    NO_MODEL(
            Verdict.OK,
            "",
            "No model was called, so mass beyond the draws is not seen, and the recorded log density is taken on trust. Log c is the evidence if that density holds every constant."),
    MISSING_CONSTANTS(
            Verdict.WARNING,
            "cause remedy",
            "The files cannot vouch for the constants of the log density: %s. Log c may differ from the evidence by a constant that its error does not hold. %s"),
    UNKNOWN_JACOBIAN(
            Verdict.UNRELIABLE,
            "column",
            "%s holds the Jacobian of the sampler's own transforms, and these are not known. Declare the parameters with --parameters if they have only plain bounds, or save the log density on their own scale and name it with --log-density."),
    CONVENTION_APPLIED(Verdict.OK, "what", "%s."),
    DERIVED_COLUMNS(
            Verdict.WARNING,
            "columns",
            "These columns are constant or functions of earlier ones, and were left out: %s. If one of them was sampled in the place of an earlier one, log c lacks a Jacobian. Declare the sampled columns with --parameters."),
    CLIMB_LEFT_OUT(
            Verdict.OK,
            "draws",
            "%d rows at the start of the chains were left out, in which the log density was still climbing."),
    JACOBIAN_TWICE(
            Verdict.UNRELIABLE,
            "spread spread_with_jacobian",
            "The model's density already matches the sampler's lp, which holds the Jacobian: they differ with a spread of %.2g, against %.2g once WarpBridge has added its own. Take the Jacobian out of the model."),
    LP_MISMATCH(
            Verdict.WARNING,
            "spread threshold",
            "The sampler's own log density differs from the model's by more than a constant: the spread is %.2g, and rounding explains %.2g. Unless the model is parameterised differently on purpose, check its data and priors."),
    FOLDS_DISAGREE(
            Verdict.WARNING,
            "gap score threshold",
            "The two folds differ by %.3g, which is %.1f standard errors (threshold %.0f), and the error has been widened to span them. The chains may have found a new region late: run them for longer."),
    BRIDGES_DISAGREE(
            Verdict.UNRELIABLE,
            "gap score threshold",
            "The chosen bridge differs from the optimal one by %.3g, which is %.1f standard errors (threshold %.0f): its terms have a tail that the sample has not reached. Use --bridge optimal."),
    HEAVY_TAILS(
            Verdict.WARNING,
            "pareto_shape threshold",
            "The bridge's terms have a Pareto shape of %.2f (threshold %.1f), so a few points decide the estimate and its error may be too small. Give more draws, or try a base with heavier tails."),
    HEAVY_TERMS(
            HEAVY_TAILS,
            "pareto_shape threshold",
            "The ratios of the fitted density to the recorded one have a Pareto shape of %.2f (threshold %.1f), so a few draws decide the estimate, and it may be too high by more than its error. Check that no sampled column is left out, give more draws, or use estimate with the model."),
    UNBOUNDED_TERMS(
            Verdict.UNRELIABLE,
            "pareto_shape threshold",
            "The ratios of the fitted density to the recorded one have a Pareto shape of %.2f (threshold %.1f), so the estimate may be far too high. Check that no sampled column is left out, give more draws, or use estimate with the model."),
    FEW_TERMS(
            LITTLE_OVERLAP,
            "effective_draws threshold",
            "About %.0f effective draws carry the estimate in one half of the chains; under %.0f the standard error is itself uncertain. Run the sampler for longer, or use estimate with the model."),
    MODE_WEIGHTS(
            Verdict.WARNING,
            "percent_of_mass percent_of_draws probability threshold",
            "A region with %.0f%% of the density's mass holds %.0f%% of the draws (probability %.1g, threshold %.0g). The estimate allows for that, but not for modes that no chain visited. Run more chains from dispersed starts."),
    CHAINS_DISAGREE(
            Verdict.WARNING,
            "rhat parameter threshold",
            "R-hat is %.2f for %s (threshold %.2f): the chains have not mixed. A mode that no chain visited is missing from the estimate. Run longer chains, or more of them from dispersed starts."),
    DIVERGENCES(
            Verdict.WARNING,
            "divergences",
            "The sampler marked %d of its transitions as divergent; there should be none. The chains may have stayed out of a region, such as a funnel's neck, whose mass is then missing from the estimate and from its error. Reparameterise the model, or raise adapt_delta or target_accept."),
    UNVISITED_MASS(
            DIVERGENCES,
            "divergences percent parameter",
            "The sampler reported %d divergent transitions, and %.0f%% of the mass lies at values of %s that the draws hardly reached. The auxiliary draws reach that mass, so the estimate includes it and its error allows for the gap. Other summaries of these draws are biased: reparameterise the model, or raise the sampler's target acceptance rate."),
    HARMLESS_DIVERGENCES(
            Verdict.OK,
            "divergences",
            "The sampler reported %d divergent transitions, but the draws follow the density, and the auxiliary draws find no mass of note beyond them."),
    MODE_MISSED(
            Verdict.WARNING,
            "symmetry",
            "%s, and takes the draws to places that they do not cover evenly or at all. Those modes could not be counted, so log c is too low by an unknown amount. Identify the model by an ordering or a sign constraint, run chains in every mode, or use --search-modes."),
    MODES_ADDED(
            MODE_MISSED,
            "modes percent gain",
            "The draws lack %s with %.1f%% of the mass, so they are not a sample of the whole density. The estimate holds that mass: it comes from new chains that visit every mode found, and is %.3f above that of the draws alone. To sample every mode, start chains at the peaks under mode_search in the result."),
    MODES_NOT_ADDED(
            MODE_MISSED,
            "modes percent shortfall",
            "The draws lack %s with roughly %.1f%% of the mass, which could not be bridged. The estimate may be %.2g too low, and its error has been widened by that. Start chains at the peaks under mode_search in the result, and estimate again from all the chains."),
    SYMMETRIC_MODES(
            Verdict.OK,
            "symmetry visited modes log_factor",
            "%s. The draws lie in %d of its %.0f equal modes, so %.4f was added to log c for the others."),
    MODES_SEARCHED(Verdict.OK, "starts outcome", "A search from %d starts found %s."),
    WEIGHTED_DRAWS(
            Verdict.OK, "percent", "The draws were weighted. Their weights leave them worth %.0f%% of their number."),
    NOT_CHECKED(Verdict.OK, "check reason", "%s could not be checked: %s."),
    NO_LIKELIHOOD(NOT_CHECKED, "fault", "The log likelihood, which only tension needs, could not be read. %s"),
    FAILED_POINTS(
            Verdict.OK,
            "failed points deviations cause mass",
            "The model failed at %d of %d points, the nearest of them %.0f deviations from the draws' centre in some coordinate (%s). They hold about %.1g of the mass at most, and were given a density of zero."),
    NOISY_DENSITY(
            Verdict.WARNING,
            "deviation",
            "The log density is noisy: it gives different values at one point, with a standard deviation of %.2g. That biases the estimate by up to its square, which the error allows for. Fix the model's random numbers, or reduce the noise, for instance with more particles."),
    ROUNDED_DENSITY(
            Verdict.WARNING,
            "step",
            "The log density comes in steps of %.3g, as it does when it is rounded or summed in single precision (float32). The error allows for a bias of that size, but a long sum can be further off. Compute it in double precision."),
    STUCK_CHAINS(
            Verdict.WARNING,
            "stuck chains numbers gap",
            "%d of the %d chains or walkers (%s, counting from 1) stay %.0f or more below the best in log density, where there is no mass to speak of. They were left out. Start them nearer the mode, or raise --burn-in."),
    SORTED_ROWS(
            Verdict.WARNING,
            "parameter",
            "The rows are sorted by %s, so their order was ignored and they were taken to be independent, as a nested sampler's are. If they are from a Markov chain, give them in the order drawn."),
    RESAMPLED_ROWS(
            Verdict.WARNING,
            "percent design_effect",
            "%.0f%% of the rows examined repeat a distant row, as after resampling. The error allows for that, by which %.1f rows are worth one. Give the original draws, with their weights if they have any."),
    SHUFFLED_ROWS(
            Verdict.WARNING,
            "sign design_effect",
            "The rows show no serial order, yet %s, as in a shuffled chain of which %.0f or more rows are worth one. The error allows for that, but the draws cannot then be tested against the density, and a slightly wrong one would look the same. Give the draws in the order drawn: in R, as.array(fit) and not extract(fit) or sims.matrix."),
    NOT_WEIGHTS(
            Verdict.WARNING,
            "statistic score",
            "With their weights the draws do not follow the density (%s differs by %.1f standard errors), and without them they do. The estimate allows for that. If the weight column is a quantity of the model, or the draws were resampled already, rename or remove it."),
    REPEATED_CHAIN(
            Verdict.WARNING,
            "chain original",
            "Chain %d repeats chain %d draw for draw. Copies add nothing, and the error does not count them as independent. Give each chain once, and each its own seed."),
    BURN_IN(
            Verdict.WARNING,
            "draws chain score threshold",
            "The first %d draws of chain %d stand apart from the rest in log density, by %.1f standard errors (threshold %.0f). Remove the warm-up with --burn-in."),
    EARLY_DRAWS_DIFFER(
            Verdict.WARNING,
            "score threshold",
            "The first of each chain's bridged draws pull the estimate by %.1f standard errors of that pull (threshold %.0f). Remove the warm-up with --burn-in."),
    FEW_EFFECTIVE_DRAWS(
            Verdict.WARNING,
            "effective_draws parameter threshold",
            "There are about %.0f effective draws of %s; at least %.0f are needed for a sound error. Run the sampler for longer."),
    IMPROPER_PRIOR(
            Verdict.WARNING,
            "parameter remedy log_mass_of_rest standard_error shape",
            "The prior of %s is improper: its integral is infinite. So log c is not a marginal likelihood, and a Bayes factor against a model that lacks this prior is arbitrary. Give a proper one, on the scale that you expect: %s"),
    IMPROPER_COMPARISON(
            Verdict.UNRELIABLE,
            "parameter",
            "Not all the models have the improper prior of %s, so the Bayes factor holds an arbitrary constant. Give proper priors."),
    UNNORMALISED_PRIOR(
            Verdict.WARNING,
            "parameter cause",
            "The prior of %s does not integrate to 1: %s. No constant mends that, so the model that was sampled is not quite the one that was meant. Normalise that prior in the model, as Stan's T[ , ] does, and sample again."),
    PSEUDO_DATA(Verdict.WARNING, "cause", "Log c is that of the model as it is written, in which %s."),
    PRIOR_MASS(
            Verdict.OK,
            "log_prior_mass standard_error added",
            "The prior's integral is not 1, so %3$.4f was added to log c to give the log marginal likelihood. Do not add it again."),
    NORMALISED_PRIOR(PRIOR_MASS, "log_prior_mass standard_error added", ""),
    PRIOR_NOT_CHECKED(
            Verdict.WARNING,
            "reason",
            "The prior could not be checked: %s. Log c is a marginal likelihood only if the prior is proper and integrates to 1."),
    NO_PRIOR(
            NOT_CHECKED,
            "",
            "The prior could not be checked, as the model has no log_prior. Log c is a marginal likelihood if the prior integrates to 1."),
    NOT_REACHED(
            Verdict.UNRELIABLE,
            "reason",
            "No value can be given: %s. Fit that model itself, and compare the two estimates."),
    CONDITIONAL_NULL(
            Verdict.OK,
            "parameter",
            "The null model that was tested is the fitted one given the hypothesis. That changes the prior of %s, so a smaller model that kept their old priors would have another Bayes factor."),
    ONE_MODE_TESTED(
            Verdict.WARNING,
            "log_factor",
            "The density has symmetric modes that the draws lack, worth %.2f in log c. The result holds for the mode that they visit, and for the whole model only if the hypothesis and the new priors have the same symmetry. Identify the model by an ordering or a sign constraint."),
    ROUNDED_ONTO_BOUND(
            Verdict.WARNING,
            "values",
            "%d values lay on a bound or within rounding of it, and were moved inside; there should be none. Save the draws with more digits."),
    ADAPTIVE_BIAS(
            Verdict.WARNING,
            "draws",
            "All %d draws both fitted the mixture and were bridged, where none should do both. That biases the estimate downward by more than its error shows. Leave out --split none, except for study."),
    WRONG_GRADIENT(
            Verdict.WARNING,
            "parameter wrong checked",
            "The model's gradient for %s fails or does not match differences of its log density, at %d of the %d draws checked, so differences were used in its place. The estimate stays valid, but may be less precise. Correct the gradient, and check that the density is the one that you meant."),
    TARGET_NEEDS_DRAWS(
            Verdict.WARNING,
            "standard_error target evaluations",
            "The standard error is %.2g, above the target of %.2g, after %d evaluations. More evaluations will not reach it: only more posterior draws will help."),
    TARGET_NEEDS_EVALUATIONS(
            Verdict.WARNING,
            "standard_error target evaluations",
            "The standard error is %.2g, above the target of %.2g, and the limit was reached at %d evaluations. Raise --max-evaluations, or give more posterior draws."),

    MODES_MAY_BE_MISSING(
            Verdict.WARNING,
            "percent threshold",
            "%.0f%% of the mass lies in modes that the search reached only once (threshold %.0f%%), so there may be others that it never reached. Compare runs with other seeds. For the sample command, give a --region that holds all the modes."),
    MODES_MISSING(
            Verdict.UNRELIABLE,
            "percent threshold",
            "%.0f%% of the mass lies in modes that the search reached only once, or that were too many to keep (threshold %.0f%%), so about as much again may be missing. Raise any cap on evaluations, give the sample command a tight --region, or sample every mode with another tool."),
    MODES_MAY_BE_HIDDEN(
            Verdict.WARNING,
            "log10_starts threshold",
            "The density has several modes, whose heavy tails would hide a mode with light ones: finding it would take about 10^%.0f times as many starts (threshold 10^%.0f). The estimate holds only the modes that were found. If you know of others, start chains in them and use the estimate command."),
    WALKERS_DISAGREE(
            Verdict.WARNING,
            "gap score threshold",
            "Wang-Landau's own estimate is %.2f from the bridged one, which is %.1f standard errors (threshold %.0f). The walkers may not have covered the density. Raise --steps or --walkers.");

    private final Verdict severity;
    private final String label;
    private final List<String> figures;
    private final String message;

    WarningCode(Verdict severity, String figures, String message) {
        this(severity, null, figures, message);
    }

    /** A variant with the code and the severity of another kind. */
    WarningCode(WarningCode like, String figures, String message) {
        this(like.severity, like.label, figures, message);
    }

    WarningCode(Verdict severity, String label, String figures, String message) {
        this.severity = severity;
        this.label = label != null ? label : name().toLowerCase(Locale.ROOT).replace('_', '-');
        this.figures = List.of(figures.split(" "));
        this.message = message;
    }

    /** The kinds of finding that are about the prior, and so are the same for any draws. */
    public static boolean isAboutPrior(Finding found) {
        return Stream.of(IMPROPER_PRIOR, UNNORMALISED_PRIOR, PRIOR_MASS, PRIOR_NOT_CHECKED)
                        .anyMatch(found::is)
                || found.warning().equals(NO_PRIOR.finding().warning());
    }

    /** The code in {@code result.json}. */
    public String label() {
        return label;
    }

    /** A finding with these values, one for each of the kind's figures. The one called "parameter" names what it is about. */
    public Finding finding(Object... values) {
        Map<String, Number> numbers = new LinkedHashMap<>();
        for (int i = 0; i < values.length; i++) {
            if (values[i] instanceof Number number) {
                numbers.put(figures.get(i), number);
            }
        }
        int named = figures.indexOf("parameter");
        return new Finding(
                new Warning(label, String.format(Locale.ROOT, message, values), severity),
                numbers,
                named < 0 ? List.of() : List.of(values[named].toString()),
                0,
                ErrorBudget.NONE,
                "");
    }
}
