package warpbridge.job.compare;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import warpbridge.internal.json.Json;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.job.report.Node;
import warpbridge.run.InputException;
import warpbridge.run.Verdict;

/**
 * One finished estimate, as far as a comparison needs it.
 *
 * @param estimate the log marginal likelihood where the prior's integral is known, and otherwise log c
 * @param improper its finding of improper priors, or an empty node
 * @param warnings as its {@code result.json} has them
 */
public record Entry(
        String name,
        String directory,
        double estimate,
        double error,
        Verdict verdict,
        List<Node> warnings,
        Node result,
        Node improper) {
    private static final int FORMAT = 1;
    private static final String REMEDY =
            "Give folders that `warpbridge estimate`, `warpbridge evidence` or `warpbridge sample` wrote.";

    /** @param tree the content of the directory's {@code result.json} */
    public static Entry of(String name, String directory, Object tree) {
        Node result = new Node(tree);
        if (result.number("format") > FORMAT) {
            throw new InputException(
                    directory,
                    "result.json has format " + result.text("format") + ", and this version reads format " + FORMAT,
                    "Use the version of WarpBridge that wrote it.");
        } else if (result.get("models").isPresent() || result.get("runs").isPresent()) {
            throw new InputException(directory, "this is a comparison, not an estimate", REMEDY);
        } else if (result.text("quantity").equals("log_ratio")) {
            throw new InputException(directory, "this is a ratio of two constants, not one model's constant", REMEDY);
        } else if (result.number("format") != FORMAT || !result.text("quantity").equals("log_constant")) {
            throw new InputException(directory, "result.json is not a WarpBridge estimate", REMEDY);
        }
        Verdict verdict = Arrays.stream(Verdict.values())
                .filter(known -> Json.tree(known).equals(result.text("verdict")))
                .findAny()
                .orElseThrow(() -> lacks(directory, "verdict"));
        double estimate = result.number("estimate");
        double error = result.number("standard_error");
        if (!Double.isFinite(estimate)) {
            throw lacks(directory, "estimate");
        } else if (error < 0 || !Double.isFinite(error) && verdict != Verdict.UNRELIABLE) {
            throw lacks(directory, "standard_error");
        }
        Node improper = new Node(result.list("findings").stream()
                .filter(row -> row.text("code").equals(WarningCode.IMPROPER_PRIOR.label()))
                .map(Node::value)
                .findFirst()
                .orElse(null));
        double[] mass = improper.isPresent()
                ? new double[] {
                    improper.get("figures").number("log_mass_of_rest"),
                    improper.get("figures").number("standard_error")
                }
                : new double[] {result.number("log_prior_mass"), result.number("log_prior_mass_error")};
        boolean known = Double.isFinite(mass[0] + mass[1]);
        return new Entry(
                name,
                directory,
                known ? estimate - mass[0] : estimate,
                known ? Math.hypot(error, mass[1]) : error,
                verdict,
                result.list("warnings"),
                result,
                improper);
    }

    /** Of its model and data; absent where the run did not record them. */
    Node fingerprints() {
        return result.get("run").get("fingerprints");
    }

    /** A fact that the R or Python package gave with {@code --describe}, or an empty text. */
    String described(String key) {
        return result.get("run").get("inputs").text(key);
    }

    /** The parameters whose priors are improper. An older result names them only in its message. */
    Set<String> improperNames() {
        return (improper.list("parameters").isEmpty()
                        ? warnings.stream()
                                .filter(warning -> warning.text("code").equals(WarningCode.IMPROPER_PRIOR.label()))
                                .map(warning -> warning.text("message")
                                        .replaceFirst("(?s)^The prior of (.*?) is improper.*", "$1"))
                        : improper.list("parameters").stream().map(Node::text))
                .collect(Collectors.toSet());
    }

    private static InputException lacks(String directory, String field) {
        return new InputException(directory, "result.json has no usable " + field, "Run the estimate again.");
    }
}
