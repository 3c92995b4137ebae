package warpbridge.internal.estimate;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import warpbridge.internal.engine.Checkpoints;
import warpbridge.internal.json.Json;
import warpbridge.internal.output.Details;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.MixtureFile;
import warpbridge.internal.proposal.Proposal;

/**
 * One fold's fitted density, with how it was found.
 *
 * @param shrinkage of the correlations, for further EM
 * @param loss the refit's held-out loss, or NaN if there was no refit
 */
record Fit(Proposal proposal, double shrinkage, double loss, List<Details.Candidate> tried) {
    private static final long FORMAT = 1;

    static Fit of(Proposal proposal) {
        return new Fit(proposal, 0, Double.NaN, List.of());
    }

    boolean isRefitted() {
        return !Double.isNaN(loss);
    }

    Fit with(Mixture mixture, double otherLoss) {
        return new Fit(new Proposal(proposal.marginals(), mixture), shrinkage, otherLoss, tried);
    }

    static String covariance(Mixture mixture) {
        return mixture.isFull() ? "full" : "diagonal";
    }

    /** The fit saved under this name, or else a new one, which is then saved. */
    static Fit resumed(Checkpoints checkpoints, String name, List<String> coordinates, Supplier<Fit> work) {
        return checkpoints
                .load(name)
                .map(bytes -> (Map<?, ?>) Json.read(new String(bytes, StandardCharsets.UTF_8), name))
                .filter(tree -> Long.valueOf(FORMAT).equals(tree.get("format")))
                .map(tree -> read(tree, coordinates))
                .orElseGet(() -> {
                    Fit fit = work.get();
                    checkpoints.save(name, () -> fit.text(coordinates).getBytes(StandardCharsets.UTF_8));
                    return fit;
                });
    }

    private String text(List<String> coordinates) {
        return Json.write(Map.of(
                "format",
                FORMAT,
                "mixture",
                MixtureFile.tree(proposal, coordinates),
                "shrinkage",
                shrinkage,
                "loss",
                loss,
                "tried",
                tried));
    }

    private static Fit read(Map<?, ?> tree, List<String> coordinates) {
        List<Details.Candidate> tried = ((List<?>) tree.get("tried"))
                .stream()
                        .map(item -> (Map<?, ?>) item)
                        .map(item -> new Details.Candidate(
                                (int) number(item.get("components")),
                                (String) item.get("covariance"),
                                (String) item.get("base"),
                                (Boolean) item.get("marginal_warps"),
                                number(item.get("score")),
                                (Boolean) item.get("chosen")))
                        .toList();
        return new Fit(
                MixtureFile.read(tree.get("mixture"), coordinates),
                number(tree.get("shrinkage")),
                number(tree.get("loss")),
                tried);
    }

    private static double number(Object value) {
        return value instanceof Number number ? number.doubleValue() : Double.NaN;
    }
}
