package warpbridge.job.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The rows that {@code facts.mustache} shows. One whose value is unknown is left out. */
final class Facts {
    /** A run may have ten thousand files; {@code result.json} has them all. */
    private static final int MOST_ITEMS = 8;

    private final List<Object> rows = new ArrayList<>();

    Facts add(String label, String value) {
        if (!value.isEmpty() && !value.equals(Figures.UNKNOWN)) {
            rows.add(Map.of("label", label, "lines", List.of(value)));
        }
        return this;
    }

    /** A row for each entry of a section of {@code result.json}. */
    Facts addAll(Node section) {
        section.entries().forEach((key, node) -> {
            List<Node> items = node.value() instanceof List ? node.list() : List.of(node);
            List<String> lines = new ArrayList<>();
            for (Node item : items.subList(0, Math.min(items.size(), MOST_ITEMS))) {
                lines.add(line(item));
            }
            if (items.size() > MOST_ITEMS) {
                lines.add("and " + Figures.count(items.size() - MOST_ITEMS) + " more");
            }
            if (node.isPresent() && !lines.isEmpty()) {
                rows.add(Map.of("label", key.replace('_', ' '), "lines", lines));
            }
        });
        return this;
    }

    List<Object> rows() {
        return rows;
    }

    private static String line(Node item) {
        return item.value() instanceof Map
                ? item.entries().entrySet().stream()
                        .map(entry -> entry.getKey() + ": " + entry.getValue().text())
                        .collect(Collectors.joining(", "))
                : item.text();
    }
}
