package warpbridge.internal.proposal;

import static warpbridge.internal.proposal.StoredFields.fault;
import static warpbridge.internal.proposal.StoredFields.numbers;
import static warpbridge.internal.proposal.StoredFields.object;
import static warpbridge.internal.proposal.StoredFields.positive;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import warpbridge.internal.json.Json;
import warpbridge.internal.math.LowerTriangular;

/** The content of {@code mixture.json}, as docs/methods.md describes it. */
public final class MixtureFile {
    private static final int FORMAT = 1;

    private MixtureFile() {}

    public static Map<String, Object> tree(Proposal proposal, List<String> coordinates) {
        List<Object> components = new ArrayList<>();
        for (Component component : proposal.mixture().components()) {
            Map<String, Object> entry = new LinkedHashMap<>();
            entry.put("weight", component.weight());
            entry.put("centre", Json.tree(component.centre()));
            if (component.scale() instanceof Scale.Diagonal diagonal) {
                entry.put("sd", Json.tree(diagonal.spreads()));
            } else {
                entry.put("cholesky", Json.tree(component.scale().factor()));
            }
            components.add(entry);
        }

        Map<String, Object> tree = new LinkedHashMap<>();
        tree.put("format", FORMAT);
        tree.put("coordinates", coordinates);
        tree.put("base", proposal.mixture().base().label());
        tree.put("guard", proposal.mixture().base().defensiveWeight());
        tree.put("components", components);
        tree.putAll(proposal.transport().stored(coordinates));
        return tree;
    }

    public static Proposal read(Object tree, List<String> coordinates) {
        Map<?, ?> file = object(
                tree,
                "the file",
                "format",
                "coordinates",
                "base",
                "guard",
                "components",
                MarginalSplines.KEY,
                ConditionalWarpFile.KEY);
        if (!(file.get("format") instanceof Number format) || format.doubleValue() != FORMAT) {
            throw fault("format", "is " + file.get("format") + ", and this release reads format " + FORMAT);
        }
        if (file.containsKey("coordinates") && !coordinates.equals(file.get("coordinates"))) {
            throw fault("coordinates", "are " + file.get("coordinates") + ", but the model's are " + coordinates);
        }
        if (!(file.get("components") instanceof List<?> entries) || entries.isEmpty()) {
            throw fault("components", "must be a list of one or more components");
        }
        List<Component> components = new ArrayList<>();
        for (Object entry : entries) {
            components.add(component(entry, "component " + (components.size() + 1), coordinates.size()));
        }
        if (components.stream().anyMatch(c -> c.scale() instanceof Scale.Full)) {
            components.replaceAll(c ->
                    new Component(c.weight(), c.centre(), Scale.full(c.scale().factor())));
        }
        return new Proposal(
                transport(file, coordinates),
                new Mixture(
                        base(file.get("base"), coordinates.size())
                                .withDefensiveWeight(defensiveWeight(file.get("guard"))),
                        components));
    }

    private static Transport transport(Map<?, ?> file, List<String> coordinates) {
        Transport splines = MarginalSplines.read(file.get(MarginalSplines.KEY), coordinates);
        if (file.get(ConditionalWarpFile.KEY) == null) {
            return splines;
        } else if (splines.size() > 0) {
            throw fault("the file", "has both marginal warps and a conditional warp");
        }
        return ConditionalWarpFile.read(file.get(ConditionalWarpFile.KEY), coordinates.size());
    }

    private static double defensiveWeight(Object share) {
        if (share == null) {
            return 0;
        }
        if (share instanceof Number number && number.doubleValue() >= 0 && number.doubleValue() < 1) {
            return number.doubleValue();
        }
        throw fault("guard", "must be at least 0 and below 1");
    }

    private static BaseDensity base(Object label, int dimension) {
        if (label == null || "normal".equals(label)) {
            return BaseDensity.normal(dimension);
        }
        if (label instanceof String text && text.matches("t:\\d+(\\.\\d+)?")) {
            double degrees = Double.parseDouble(text.substring(2));
            if (degrees >= 0.5) {
                return new BaseDensity(dimension, degrees);
            }
        }
        throw fault("base", "must be \"normal\" or \"t:NU\", with NU at least 0.5");
    }

    private static Component component(Object tree, String place, int dimension) {
        Map<?, ?> entry = object(tree, place, "weight", "centre", "sd", "cholesky", "covariance");
        double weight =
                positive(numbers(Collections.singletonList(entry.get("weight")), 1, place + ", weight"), place)[0];
        double[] centre = numbers(entry.get("centre"), dimension, place + ", centre");
        if (entry.size() != 3) {
            throw fault(place, "needs exactly one of sd, covariance and cholesky");
        }
        if (entry.containsKey("sd")) {
            double[] spreads = positive(numbers(entry.get("sd"), dimension, place + ", sd"), place + ", sd");
            return new Component(weight, centre, Scale.diagonal(spreads));
        }
        boolean square = entry.containsKey("covariance");
        String key = square ? "covariance" : "cholesky";
        if (!(entry.get(key) instanceof List<?> rows) || rows.size() != dimension) {
            throw fault(place + ", " + key, "must be a list of " + dimension + " rows");
        }
        double[][] matrix = new double[dimension][];
        Arrays.setAll(
                matrix, j -> numbers(rows.get(j), square ? dimension : j + 1, place + ", " + key + " row " + (j + 1)));
        positive(
                IntStream.range(0, dimension).mapToDouble(j -> matrix[j][j]).toArray(),
                place + ", " + key + " diagonal");
        return new Component(weight, centre, Scale.full(square ? factor(matrix, place) : matrix));
    }

    private static double[][] factor(double[][] matrix, String place) {
        for (int j = 0; j < matrix.length; j++) {
            for (int c = 0; c < j; c++) {
                if (Math.abs(matrix[j][c] - matrix[c][j]) > 1e-6 * Math.sqrt(matrix[j][j] * matrix[c][c])) {
                    throw fault(place + ", covariance", "is not symmetric");
                }
            }
        }
        return LowerTriangular.cholesky(matrix)
                .orElseThrow(() -> fault(place + ", covariance", "is not positive definite"));
    }
}
