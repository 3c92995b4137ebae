package warpbridge.job.compare;

import java.util.Arrays;
import java.util.List;
import warpbridge.internal.json.Json;
import warpbridge.job.report.Node;
import warpbridge.run.InputException;
import warpbridge.run.Verdict;

/**
 * One finished estimate, as far as a comparison needs it.
 *
 * @param warnings as its {@code result.json} has them
 * @param fingerprints of its model and data; absent where the run did not record them
 */
public record Entry(
        String name,
        String directory,
        double estimate,
        double error,
        Verdict verdict,
        List<Node> warnings,
        Node fingerprints) {
    private static final int FORMAT = 1;
    private static final String REMEDY = "Give folders that `warpbridge estimate` or `warpbridge sample` wrote.";

    /** @param tree the content of the directory's {@code result.json} */
    public static Entry of(String name, String directory, Object tree) {
        Node result = new Node(tree);
        if (result.number("format") > FORMAT) {
            throw new InputException(
                    directory,
                    "result.json has format " + result.text("format") + ", and this version reads format " + FORMAT,
                    "Use the version of WarpBridge that wrote it.");
        } else if (result.get("models").isPresent()) {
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
        return new Entry(
                name,
                directory,
                estimate,
                error,
                verdict,
                result.list("warnings"),
                result.get("run").get("fingerprints"));
    }

    private static InputException lacks(String directory, String field) {
        return new InputException(directory, "result.json has no usable " + field, "Run the estimate again.");
    }
}
