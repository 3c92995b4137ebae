package warpbridge.internal.proposal;

import static warpbridge.internal.proposal.StoredFields.fault;
import static warpbridge.internal.proposal.StoredFields.numbers;
import static warpbridge.internal.proposal.StoredFields.object;
import static warpbridge.internal.proposal.StoredFields.positive;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import warpbridge.internal.json.Json;
import warpbridge.internal.math.Tabulate;

/** A conditional warp in {@code mixture.json}, as docs/hierarchical.md describes it. */
final class ConditionalWarpFile {
    static final String KEY = "conditional_warp";

    private static final List<String> PREDICTORS = List.of("precision", "weighted_mean", "shift", "stretch");

    private final List<Term> terms = new ArrayList<>();
    /** The coordinates whose conditionals have been read. */
    private final Set<Integer> defined = new HashSet<>();

    private ConditionalWarpFile() {}

    static Map<String, Object> tree(ConditionalWarp warp) {
        Map<Term, Integer> places = new LinkedHashMap<>();
        warp.conditionals().stream()
                .flatMap(Conditional::terms)
                .forEach(term -> places.putIfAbsent(term, places.size()));
        Map<String, Object> tree = new LinkedHashMap<>();
        tree.put("centre", Json.tree(warp.standardisation().centre()));
        tree.put("scales", Json.tree(warp.standardisation().scales()));
        Optional.ofNullable(warp.standardisation().axes()).ifPresent(axes -> tree.put("axes", Json.tree(axes)));
        tree.put("logits", Json.tree(warp.standardisation().logits()));
        tree.put(
                "terms",
                places.keySet().stream().map(term -> Json.tree(term.factors())).toList());
        tree.put("conditionals", Tabulate.list(warp.conditionals(), conditional -> tree(conditional, places)));
        return tree;
    }

    private static Map<String, Object> tree(Conditional conditional, Map<Term, Integer> places) {
        Map<String, Object> tree = new LinkedHashMap<>();
        tree.put("coordinate", conditional.coordinate());
        List<LinearPredictor> sums = List.of(
                conditional.precision(), conditional.weightedMean(), conditional.shift(), conditional.stretch());
        for (int k = 0; k < sums.size(); k++) {
            tree.put(
                    PREDICTORS.get(k),
                    new TreeMap<>(Map.of(
                            "terms",
                            sums.get(k).terms().stream().map(places::get).toList(),
                            "coefficients",
                            sums.get(k).coefficients())));
        }
        if (conditional.residual() instanceof TabulatedDensity table) {
            tree.put(
                    "table",
                    new TreeMap<>(Map.of(
                            "knots",
                            table.knots(),
                            "terms",
                            table.terms().stream().map(places::get).toList(),
                            "logs",
                            table.logs())));
        } else if (conditional.residual() instanceof ResidualDensity.Fixed fixed && fixed.spline() != null) {
            tree.put("spline", fixed.spline());
        }
        return tree;
    }

    static ConditionalWarp read(Object tree, int dimension) {
        Map<?, ?> file = object(tree, KEY, "centre", "scales", "axes", "logits", "terms", "conditionals");
        ConditionalWarpFile reader = new ConditionalWarpFile();
        for (Object factors : list(file.get("terms"), KEY + ", terms")) {
            String place = KEY + ", term " + reader.terms.size();
            reader.terms.add(new Term(Tabulate.list(list(factors, place), factor -> factor(factor, place, dimension))));
        }
        List<Conditional> conditionals = Tabulate.list(
                list(file.get("conditionals"), KEY + ", conditionals"), entry -> reader.conditional(entry, dimension));
        if (conditionals.size() != dimension) {
            throw fault(KEY, "must have one conditional for each of the " + dimension + " coordinates");
        }
        double[] centre = numbers(file.get("centre"), dimension, KEY + ", centre");
        double[] scales = positive(numbers(file.get("scales"), dimension, KEY + ", scales"), KEY + ", scales");
        double[][] axes =
                file.get("axes") == null ? null : rows(file.get("axes"), dimension, dimension, KEY + ", axes");
        try {
            return new ConditionalWarp(
                    new Standardisation(
                            centre,
                            scales,
                            axes,
                            list(file.get("logits"), KEY + ", logits").stream()
                                    .mapToInt(item -> index(item, dimension, KEY + ", logits"))
                                    .distinct()
                                    .toArray()),
                    conditionals);
        } catch (org.apache.commons.math3.linear.SingularMatrixException e) {
            throw fault(KEY + ", axes", "are not independent");
        }
    }

    private static Factor factor(Object tree, String place, int dimension) {
        Map<?, ?> entry = object(tree, place, "coordinate", "kind", "parameter");
        Factor.Kind kind = Stream.of(Factor.Kind.values())
                .filter(known -> Json.tree(known).equals(entry.get("kind")))
                .findAny()
                .orElseThrow(() -> fault(place, "has the unknown kind " + entry.get("kind")));
        double[] parameter = numbers(Collections.singletonList(entry.get("parameter")), 1, place + ", parameter");
        return new Factor(
                index(entry.get("coordinate"), dimension, place),
                kind,
                (kind == Factor.Kind.BOUNDED ? positive(parameter, place) : parameter)[0]);
    }

    private Conditional conditional(Object tree, int dimension) {
        String place = KEY + ", conditional " + defined.size();
        Map<?, ?> entry =
                object(tree, place, "coordinate", "precision", "weighted_mean", "shift", "stretch", "spline", "table");
        List<LinearPredictor> sums = Tabulate.list(PREDICTORS, name -> predictor(entry.get(name), place + ", " + name));
        LinearPredictor precision = sums.get(0);
        if (positive(precision.coefficients(), place + ", precision").length == 0
                || precision.terms().stream()
                        .flatMap(term -> term.factors().stream())
                        .anyMatch(factor -> !factor.isPower())) {
            throw fault(place + ", precision", "must be a sum of one or more products of powers");
        }
        ResidualDensity residual = entry.get("table") != null
                ? table(entry.get("table"), place + ", table")
                : new ResidualDensity.Fixed(
                        entry.get("spline") == null
                                ? null
                                : StoredFields.spline(entry.get("spline"), place + ", spline"));
        int coordinate = index(entry.get("coordinate"), dimension, place);
        if (!defined.add(coordinate)) {
            throw fault(place, "repeats coordinate " + coordinate);
        }
        return new Conditional(coordinate, precision, sums.get(1), sums.get(2), sums.get(3), residual);
    }

    private LinearPredictor predictor(Object tree, String place) {
        Map<?, ?> entry = object(tree, place, "terms", "coefficients");
        List<Term> used = terms(entry.get("terms"), place);
        return new LinearPredictor(used, numbers(entry.get("coefficients"), used.size(), place + ", coefficients"));
    }

    private TabulatedDensity table(Object tree, String place) {
        Map<?, ?> entry = object(tree, place, "knots", "terms", "logs");
        double[] knots = StoredFields.increasing(
                numbers(
                        entry.get("knots"),
                        Math.max(2, list(entry.get("knots"), place).size()),
                        place + ", knots"),
                place);
        List<Term> used = terms(entry.get("terms"), place);
        return new TabulatedDensity(knots, used, rows(entry.get("logs"), knots.length, used.size(), place + ", logs"));
    }

    private List<Term> terms(Object tree, String place) {
        List<Term> used =
                Tabulate.list(list(tree, place + ", terms"), item -> terms.get(index(item, terms.size(), place)));
        if (!used.stream()
                .flatMap(term -> term.factors().stream())
                .allMatch(factor -> defined.contains(factor.coordinate()))) {
            throw fault(place, "depends on a coordinate whose conditional does not come before it");
        }
        return used;
    }

    private static double[][] rows(Object tree, int count, int length, String place) {
        if (list(tree, place).size() != count) {
            throw fault(place, "must have " + count + " rows");
        }
        return list(tree, place).stream()
                .map(row -> numbers(row, length, place))
                .toArray(double[][]::new);
    }

    private static int index(Object value, int limit, String place) {
        if (value instanceof Number number
                && number.doubleValue() == number.intValue()
                && number.intValue() >= 0
                && number.intValue() < limit) {
            return number.intValue();
        }
        throw fault(place, "has the index " + value + ", which must be a whole number from 0 to " + (limit - 1));
    }

    private static List<?> list(Object tree, String place) {
        if (tree instanceof List<?> list) {
            return list;
        }
        throw fault(place, "must be a list");
    }
}
