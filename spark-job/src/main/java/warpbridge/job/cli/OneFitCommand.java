package warpbridge.job.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.hypotheses.Answers;
import warpbridge.internal.hypotheses.OneFit;
import warpbridge.internal.math.Tabulate;
import warpbridge.job.report.AnswersView;
import warpbridge.run.InputException;
import warpbridge.run.Settings;

/** What the commands that question one fit share. */
abstract class OneFitCommand extends ResultCommand {
    @Mixin
    private DrawOptions draws;

    @Mixin
    private ModelOptions model;

    @Option(
            names = "--test",
            paramLabel = "TEXT",
            description = "A hypothesis, such as \"b = 0\" or \"b[1] < b[2]\". It may be repeated.")
    private List<String> tests = new ArrayList<>();

    @Mixin
    private SettingsOptions options;

    /** The priors or the data to try; none for the fitted ones alone. */
    abstract List<String> changes();

    @Override
    Work prepare(Session session) {
        List<String> changes = changes();
        Settings settings = options.settings(session.hadoop());
        session.record().settings(options.describe(settings));
        session.record().settings(Map.of("tests", tests));
        session.record().settings(changes.isEmpty() ? Map.of() : Map.of("changes", changes));
        Session.Density density = model.load(session, draws.paths());
        DrawSource source = draws.open(session, density);
        return (context, folder) -> {
            Answers answers = changes.isEmpty()
                    ? OneFit.hypotheses(source, density.target(), tests, settings, context)
                    : OneFit.sensitivity(source, density.target(), density.data(), tests, changes, settings, context);
            AnswersView view = new AnswersView(answers);
            return new Outcome(answers.fit(), answers.warnings(), ResultTree.of(answers), view.text(), view::html);
        };
    }

    @Command(
            name = "hypotheses",
            description = "Bayes factors of points, contrasts, directions, orders and intervals, from one fit.",
            footer =
                    "  warpbridge hypotheses --draws fit/ --model model.stan --data data.json --test \"b = 0\" --out out/b")
    static final class Hypotheses extends OneFitCommand {
        @Override
        List<String> changes() {
            return List.of();
        }
    }

    @Command(
            name = "sensitivity",
            description = "Log c and Bayes factors under other priors, or other values of a datum, from one fit.",
            footer = {
                "  warpbridge sensitivity --draws fit/ --model model.stan --data data.json --test \"b = 0\" \\",
                "      --set-prior \"b ~ normal(0, 0.3)\" --set-prior \"b ~ cauchy(0, 1)\" --out out/priors"
            })
    static final class Sensitivity extends OneFitCommand {
        @Option(
                names = "--set-prior",
                paramLabel = "TEXT",
                description = "A prior as in Stan: \"b ~ normal(0, 0.3)\". Each is one point of the curve.")
        private List<String> priors = new ArrayList<>();

        @Option(
                names = "--vary",
                paramLabel = "NAME=VALUE,...",
                description = "The values to try for a number in --data.")
        private String vary;

        @Override
        List<String> changes() {
            if (priors.isEmpty() == (vary == null)) {
                throw new InputException(
                        "sensitivity", "it needs either --set-prior or --vary", "Give one of the two.");
            }
            int sign = vary == null ? 0 : vary.indexOf('=') + 1;
            return vary == null
                    ? priors
                    : Tabulate.list(
                            List.of(vary.substring(sign).split(",", -1)),
                            value -> vary.substring(0, sign) + value.strip());
        }
    }
}
