package warpbridge.job.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.TypedResult;

/** The view of where a result came from, how to repeat it and what to cite. */
final class Provenance {
    private static final Pattern PLAIN_WORD = Pattern.compile("[A-Za-z0-9_@%+:,./-][A-Za-z0-9_@%+:,./=-]*");

    /** A shell may have expanded a glob into thousands of paths. */
    private static final int MOST_WORDS = 200;

    private Provenance() {}

    /** {@code result} is null for a comparison. */
    static Map<String, Object> of(Node run, TypedResult result) {
        Facts settings = new Facts().addAll(run.get("settings"));
        List<String> kernels =
                result == null ? null : result.details().find(Details.KERNELS).orElse(null);
        Facts versions = new Facts()
                .addAll(run.get("versions"))
                .add("engine", run.text("engine"))
                .add("kernels", kernels == null ? "" : String.join(", ", kernels))
                .add("time in all", Figures.duration(run.number("seconds")));
        List<Object> groups = new ArrayList<>();
        // A call from R or Python names the inputs better than the files that it wrote for the job.
        Node inputs = run.get("inputs");
        Map<String, Object> described = new LinkedHashMap<>();
        inputs.entries().forEach((key, value) -> described.put(key, value.value()));
        described
                .keySet()
                .removeAll(
                        inputs.get("call").isPresent()
                                ? Set.of("call", "title", "model", "data", "draws", "response_digest")
                                : Set.of());
        addGroup(groups, "Inputs", new Facts().addAll(new Node(described)));
        addGroup(groups, "Settings", settings);
        addGroup(groups, "Versions", versions);
        String method = result == null ? "" : result.headline().method();
        List<Node> words = inputs.get("call").isPresent() ? List.of() : run.list("command");
        return Map.of(
                "groups",
                groups,
                "command",
                words.size() > MOST_WORDS ? "" : inputs.text("call") + command(words, run.text("directory")),
                "longCommand",
                words.size() > MOST_WORDS,
                "version",
                run.get("versions").text("warpbridge"),
                "citeMbar",
                method.equals("mbar"),
                "citeGelfandDey",
                method.equals("gelfand-dey"),
                "citeWarps",
                method.matches("warp-[123]"),
                "citeStochastic",
                method.equals("stochastic-warp-u"),
                "citeWangLandau",
                result != null && result.details().find(Details.WANG_LANDAU).isPresent());
    }

    private static void addGroup(List<Object> groups, String caption, Facts facts) {
        if (!facts.rows().isEmpty()) {
            groups.add(Map.of("caption", caption, "facts", facts.rows()));
        }
    }

    /** The command for a POSIX shell, with an option a line. */
    static String command(List<Node> words, String directory) {
        if (words.isEmpty()) {
            return "";
        }
        StringBuilder text = new StringBuilder(directory.isEmpty() ? "" : "cd " + quote(directory) + "\n");
        text.append("warpbridge");
        for (Node word : words.subList(words.get(0).text().equals("warpbridge") ? 1 : 0, words.size())) {
            text.append(word.text().startsWith("--") ? " \\\n  " : " ").append(quote(word.text()));
        }
        return text.toString();
    }

    private static String quote(String word) {
        return PLAIN_WORD.matcher(word).matches() ? word : "'" + word.replace("'", "'\\''") + "'";
    }
}
