package warpbridge.job.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A place in a JSON tree. A missing or mistyped value reads as empty, since each command fills other sections. */
public record Node(Object value) {
    public Node get(String key) {
        return new Node(value instanceof Map<?, ?> map ? map.get(key) : null);
    }

    public boolean isPresent() {
        return value != null;
    }

    /** NaN where there is no number. */
    public double number(String key) {
        return get(key).number();
    }

    public double number() {
        return value instanceof Number number ? number.doubleValue() : Double.NaN;
    }

    public String text(String key) {
        return get(key).text();
    }

    public String text() {
        return value == null ? "" : value.toString();
    }

    public boolean is(String key) {
        return Boolean.TRUE.equals(get(key).value);
    }

    public List<Node> list(String key) {
        return get(key).list();
    }

    public List<Node> list() {
        List<Node> nodes = new ArrayList<>();
        if (value instanceof List<?> items) {
            for (Object item : items) {
                nodes.add(new Node(item));
            }
        }
        return nodes;
    }

    public double[] numbers(String key) {
        return list(key).stream().mapToDouble(Node::number).toArray();
    }

    public Map<String, Node> entries() {
        Map<String, Node> entries = new LinkedHashMap<>();
        if (value instanceof Map<?, ?> map) {
            for (Map.Entry<?, ?> entry : map.entrySet()) {
                entries.put(entry.getKey().toString(), new Node(entry.getValue()));
            }
        }
        return entries;
    }
}
