package warpbridge.internal.proposal;

import static warpbridge.internal.proposal.StoredFields.object;

import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import warpbridge.internal.json.Json;

/** Maps that take some coordinates, each on its own, closer to a standard normal. The others stay as they are. */
public record MarginalSplines(Map<Integer, Spline> splines) implements Transport {
    public static final Transport IDENTITY = new MarginalSplines(Map.of());

    static final String KEY = "marginal_warps";

    public MarginalSplines {
        splines = Collections.unmodifiableMap(new TreeMap<>(splines));
    }

    @Override
    public Mapped forward(double[][] x) {
        double[][] out = x.clone();
        LogProducts slopes = new LogProducts(x[0].length);
        splines.forEach((j, spline) -> out[j] = spline.forward(x[j], slopes));
        return new Mapped(out, slopes.logarithms());
    }

    @Override
    public Mapped inverse(double[][] y) {
        double[][] out = y.clone();
        LogProducts slopes = new LogProducts(y[0].length);
        splines.forEach((j, spline) -> out[j] = spline.backward(y[j], slopes));
        return new Mapped(out, slopes.logarithms());
    }

    @Override
    public int size() {
        return splines.size();
    }

    @Override
    public Map<String, Object> stored(List<String> coordinates) {
        Map<String, Object> named = new LinkedHashMap<>();
        splines.forEach((j, spline) -> named.put(coordinates.get(j), Json.tree(spline)));
        return Map.of(KEY, named);
    }

    static Transport read(Object tree, List<String> coordinates) {
        Map<Integer, Spline> splines = new HashMap<>();
        if (tree != null) {
            object(tree, KEY, coordinates.toArray(String[]::new))
                    .forEach((name, item) ->
                            splines.put(coordinates.indexOf(name), StoredFields.spline(item, "the warp of " + name)));
        }
        return new MarginalSplines(splines);
    }
}
