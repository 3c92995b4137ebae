package warpbridge.internal.hypotheses;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Context;
import warpbridge.internal.estimate.BridgedPrior;
import warpbridge.internal.estimate.Estimation;
import warpbridge.internal.estimate.Neighbour;
import warpbridge.internal.estimate.RunState;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.neighbour.NotReached;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.prior.Prior;
import warpbridge.internal.prior.PriorMass;
import warpbridge.internal.target.Target;
import warpbridge.internal.verdict.Assessment;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.model.Data;
import warpbridge.run.BayesFactor;
import warpbridge.run.InputException;
import warpbridge.run.SensitivityPoint;
import warpbridge.run.Settings;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

/** Answers questions from one fit: Bayes factors of hypotheses, and log c under other priors or other data. */
public final class OneFit {
    static final String BASE = "main";

    /** The default standard errors: under 1% of a Bayes factor, and on a curve, about the width of its line. */
    private static final double OF_A_TEST = 0.007;

    private static final double OF_A_CURVE = 0.014;

    private static final Pattern DATUM =
            Pattern.compile("\\s*([^=~\\s]+)\\s*=\\s*([-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?)\\s*");

    private final List<String> tests;
    private final ParameterNames names;
    private final Settings settings;
    private final double targetError;
    private final RunState run;
    private final Estimation estimation;

    private OneFit(
            DrawSource draws, Target model, List<String> tests, Settings settings, double usualError, Context context) {
        this.tests = tests;
        this.settings = settings;
        names = new ParameterNames(model.parameters(), settings.aliases());
        tests.forEach(text -> names.parser(text).hypothesis());
        if (settings.searchesModes()) {
            throw new InputException(
                    "--search-modes",
                    "hypotheses are tested within the modes that the draws visit",
                    "Leave it out, and run chains in every mode.");
        }
        targetError = settings.targetError().orElse(usualError);
        run = new RunState(context, settings);
        Settings own = settings.withTargetError(targetError / 2);
        boolean bounded =
                settings.targetError().isEmpty() && settings.maxEvaluations().isEmpty();
        estimation =
                Estimation.of(draws, model, bounded ? own.withMaxEvaluations(Neighbour.usualCap(model)) : own, context);
    }

    public static Answers hypotheses(
            DrawSource draws, Target model, List<String> tests, Settings settings, Context context) {
        if (tests.isEmpty()) {
            throw new InputException("--test", "there is no hypothesis", "Give one, such as \"b = 0\".");
        }
        OneFit fit = new OneFit(draws, model, tests, settings, OF_A_TEST, context);
        BayesFactors factors = fit.prepare(fit.estimation.target(), fit.estimation.draws(), List.of(List.of()));
        FittedModel base = fit.solve();
        factors.solve(base, OptionalInt.empty());
        return new Answers(factors.rows(0, symmetry(base)), null, factors.densities(), fit.logged(base));
    }

    /** @param changes all like "b ~ normal(0, 1)", or all like "prior_sd=0.3". A semicolon joins several priors into one setting */
    public static Answers sensitivity(
            DrawSource draws,
            Target model,
            Data data,
            List<String> tests,
            List<String> changes,
            Settings settings,
            Context context) {
        boolean priors = changes.stream().allMatch(text -> text.contains("~"));
        if (changes.isEmpty() || !priors && !changes.stream().allMatch(DATUM.asMatchPredicate())) {
            throw new InputException(
                    "the settings " + changes,
                    "they are neither all priors nor all values of a datum",
                    "Write each like \"b ~ normal(0, 0.3)\", or each like \"prior_sd=0.3\".");
        }
        for (String name : priors ? List.<String>of() : Tabulate.list(changes, text -> text.split("=")[0].strip())) {
            if (!data.names().contains(name) || !data.hasNumbers(name) || data.values(name).length != 1) {
                throw new InputException(
                        "--vary",
                        "the data have no single number called " + name,
                        data.names().isEmpty()
                                ? "Give the model's data with --data."
                                : "The nearest names are " + String.join(", ", ParameterNames.near(name, data.names()))
                                        + ".");
            }
        }
        OneFit fit = new OneFit(draws, model, tests, settings, OF_A_CURVE, context);
        return priors ? fit.underPriors(changes) : fit.underData(changes);
    }

    private Prior prior(Target model, Points draws) {
        return Prior.of(model, draws, new BridgedPrior(settings.seed(), targetError / 3))
                .orElseThrow(
                        () -> new InputException(
                                "the model",
                                model.warnings().stream()
                                        .map(Warning::message)
                                        .findFirst()
                                        .orElse("it does not say which part of its density is the prior")
                                        .replaceFirst("\\.$", ""),
                                "Give it a log_prior beside its log_density (in Java, Model.logPrior). docs/hypotheses.md says which models give theirs by themselves."));
    }

    private BayesFactors prepare(Target model, Points draws, List<List<PriorChange>> changes) {
        PriorTerms terms = tests.isEmpty() ? null : new PriorTerms(prior(model, draws), names);
        return run.log().run("integrate the prior", () -> new BayesFactors(tests, changes, model, draws, terms, names));
    }

    private FittedModel solve() {
        Estimation.Solved solved = estimation.solve(Optional.empty());
        run.log().include(solved.result().details());
        return new FittedModel(
                new Neighbour(BASE, estimation.target(), estimation.draws(), solved), settings, targetError, run);
    }

    private TypedResult logged(FittedModel base) {
        TypedResult result = base.base().solved().result();
        return new TypedResult(result.subject(), result.assessment(), run.log().into(result.details()));
    }

    /** What was added to log c for modes that the draws lack. */
    private static double addedModes(FittedModel base) {
        Assessment assessment = base.base().solved().result().assessment();
        return assessment.estimate() - assessment.measured();
    }

    private static List<Finding> symmetry(FittedModel base) {
        return addedModes(base) == 0 ? List.of() : List.of(WarningCode.ONE_MODE_TESTED.finding(addedModes(base)));
    }

    private Answers underPriors(List<String> texts) {
        Target model = estimation.target();
        Prior prior = prior(model, estimation.draws());
        PriorSettings parsed = new PriorSettings(names, model, estimation.draws(), prior);
        List<List<PriorChange>> changes = new ArrayList<>();
        Map<Integer, NotReached> failures = new HashMap<>();
        for (String text : texts) {
            try {
                changes.add(parsed.of(text));
            } catch (NotReached reason) {
                failures.put(changes.size(), reason);
                changes.add(null);
            }
        }
        List<List<PriorChange>> usable =
                changes.stream().filter(Objects::nonNull).toList();
        BayesFactors factors = prepare(model, estimation.draws(), usable);
        FittedModel base = solve();
        Optional<PriorChange> only = usable.stream()
                .flatMap(List::stream)
                .findFirst()
                .filter(first -> usable.stream()
                        .allMatch(
                                setting -> setting.size() == 1 && setting.get(0).old() == first.old()));
        factors.solve(base, only.stream().mapToInt(PriorChange::coordinate).findFirst());
        Optional<SupportIntervals> support = only.filter(change -> factors.watchedPoints()[0].length > 0)
                .map(change -> new SupportIntervals(
                        change,
                        factors.watchedPoints(),
                        base.constantOf(base.base()).log()));
        PriorTerms terms = new PriorTerms(prior, names);
        List<SensitivityPoint> points = new ArrayList<>();
        for (int k = 0, s = 0; k < texts.size(); k++) {
            if (failures.containsKey(k)) {
                points.add(failed(texts.get(k), Double.NaN, failures.get(k)));
                continue;
            }
            List<PriorChange> setting = usable.get(s);
            LogConstant constant = factors.constant(s);
            points.add(point(
                    texts.get(k),
                    setting.get(0).density().scale(),
                    constant.plus(1, LogConstant.exact(addedModes(base))).with(symmetry(base)),
                    Optional.of(terms),
                    setting,
                    factors.rows(s++, symmetry(base)),
                    support.map(found -> found.against(constant.log())).orElse(List.of())));
        }
        return new Answers(null, points, List.of(), logged(base));
    }

    private Answers underData(List<String> texts) {
        if (!tests.isEmpty()) {
            prior(estimation.target(), estimation.draws());
        }
        FittedModel base = solve();
        List<SensitivityPoint> points = new ArrayList<>();
        for (String text : texts) {
            Matcher datum = DATUM.matcher(text);
            double value = datum.matches() ? Double.parseDouble(datum.group(2)) : Double.NaN;
            Object number = datum.group(2).matches("[-+]?\\d{1,9}") ? (Object) (int) value : (Object) value;
            try {
                FittedModel other = base.with(
                        "datum" + points.size(), base.model().withData(Data.of(Map.of(datum.group(1), number), text)));
                Points draws = other.base().draws();
                BayesFactors factors = prepare(other.model(), draws, List.of(List.of()));
                factors.solve(other, OptionalInt.empty());
                List<Finding> shared = Stream.concat(
                                symmetry(base).stream(), base.constantOf(base.base()).findings().stream())
                        .toList();
                points.add(point(
                        text,
                        value,
                        factors.constant(0)
                                .plus(1, LogConstant.exact(addedModes(base)))
                                .with(shared),
                        Prior.of(other.model(), draws, new BridgedPrior(settings.seed(), targetError / 3))
                                .map(prior -> new PriorTerms(prior, names)),
                        List.of(),
                        factors.rows(0, shared),
                        List.of()));
            } catch (NotReached reason) {
                points.add(failed(text, value, reason));
            }
        }
        return new Answers(null, points, List.of(), logged(base));
    }

    private SensitivityPoint failed(String setting, double scale, NotReached reason) {
        LogConstant none = LogConstant.notReached(reason);
        return point(
                setting,
                scale,
                none,
                Optional.empty(),
                List.of(),
                Tabulate.list(tests, text -> BayesFactors.row(text, none)),
                List.of());
    }

    private SensitivityPoint point(
            String setting,
            double scale,
            LogConstant constant,
            Optional<PriorTerms> terms,
            List<PriorChange> changes,
            List<BayesFactor> hypotheses,
            List<SensitivityPoint.SupportInterval> intervals) {
        double logMass = Double.NaN;
        try {
            Optional<PriorMass> mass =
                    terms.map(prior -> run.log().run("integrate the prior", () -> prior.whole(changes)));
            logMass = mass.map(PriorMass::log).filter(Double::isFinite).orElse(Double.NaN);
            constant = constant.with(mass
                    .filter(found -> !found.improper().isEmpty())
                    .map(found -> WarningCode.IMPROPER_PRIOR.finding(
                            String.join(", ", terms.get().named(found.improper())), "name it in each --set-prior too."))
                    .stream()
                    .toList());
        } catch (NotReached reason) {
            constant = constant.with(List.of(WarningCode.PRIOR_NOT_CHECKED.finding(reason.getMessage())));
        }
        BayesFactor own = BayesFactors.row(setting, constant);
        Verdict verdict = Stream.concat(Stream.of(own), hypotheses.stream())
                .map(BayesFactor::verdict)
                .max(Comparator.naturalOrder())
                .orElseThrow();
        return new SensitivityPoint(
                setting,
                scale,
                constant.log(),
                constant.standardError(),
                constant.log() - logMass,
                verdict,
                own.warnings(),
                hypotheses,
                intervals);
    }
}
