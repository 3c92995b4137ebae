package warpbridge.job.read.conventions;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.Set;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;
import org.snakeyaml.engine.v2.nodes.Tag;
import warpbridge.internal.draws.ColumnSum;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.run.InputException;

/**
 * Cobaya's minuslogpost holds each parameter's prior, normalised, and any external prior as it was written. It is divided by the
 * temperature, and minuslogprior and chi2 are not (collection.py and prior.py, version 3.6). ROOT.updated.yaml gives a prior to each
 * sampled parameter.
 */
final class Cobaya {
    private static final String EXTERNAL = "minuslogprior__";

    /** The distributions whose min and max are bounds. For the others Cobaya takes them as a location and a scale. */
    private static final Set<String> BOUNDED = Set.of("uniform", "beta", "truncnorm");

    private Cobaya() {}

    static Convention convention(ChainSurvey chains) {
        Object settings =
                chains.beside(".updated.yaml").map(text -> read(text, chains)).orElse(null);
        Map<String, Convention.Bounds> sampled = new LinkedHashMap<>();
        for (String column : chains.columns()) {
            Object prior = Convention.at(settings, "params", column, "prior");
            if (prior != null) {
                sampled.put(column, bounds(prior));
            }
        }
        List<String> external = chains.columns().stream()
                .filter(column -> column.startsWith(EXTERNAL) && !column.equals(EXTERNAL + "0"))
                .map(column -> column.substring(EXTERNAL.length()))
                .toList();
        return new Convention(
                sampled,
                ColumnSum.of("minuslogpost", -chains.temperature()),
                false,
                chains.columns().contains("chi2") ? ColumnSum.of("chi2", -0.5) : null,
                external.isEmpty()
                        ? List.of()
                        : List.of(WarningCode.MISSING_CONSTANTS.finding(
                                "Cobaya does not normalise an external prior (" + WantedVariables.abridge(external)
                                        + ")",
                                "Sample the same priors with the likelihood \"one\", and subtract that run's log c.")));
    }

    private static Convention.Bounds bounds(Object prior) {
        if (prior instanceof List<?> ends && ends.size() == 2) {
            return Convention.Bounds.of(ends.get(0), ends.get(1));
        }
        String distribution = Objects.toString(Convention.at(prior, "dist"), "uniform");
        OptionalDouble scale = Convention.number(Convention.at(prior, "scale"));
        if (distribution.equals("uniform") && scale.isPresent()) {
            double start = Convention.number(Convention.at(prior, "loc")).orElse(0);
            return new Convention.Bounds(start, start + scale.getAsDouble());
        }
        return BOUNDED.contains(distribution)
                ? Convention.Bounds.of(Convention.at(prior, "min"), Convention.at(prior, "max"))
                : Convention.Bounds.NONE;
    }

    /** As nodes, so that Python's tags are neither refused nor acted on. */
    private static Object read(String text, ChainSurvey chains) {
        try {
            return new Compose(LoadSettings.builder()
                            .setMaxAliasesForCollections(Integer.MAX_VALUE)
                            .build())
                    .composeString(text)
                    .map(node -> tree(node, 4))
                    .orElse(null);
        } catch (YamlEngineException e) {
            throw new InputException(
                    chains.file().name(),
                    "the .updated.yaml beside it is not YAML ("
                            + e.getMessage().strip().replaceAll("\\s+", " ") + ")",
                    "Copy it again, or move it away and give --parameters.");
        }
    }

    /** Maps, lists and text, down to a depth. */
    private static Object tree(Node node, int depth) {
        if (node instanceof MappingNode mapping && depth > 0) {
            Map<Object, Object> map = new HashMap<>();
            mapping.getValue()
                    .forEach(entry -> map.put(tree(entry.getKeyNode(), 0), tree(entry.getValueNode(), depth - 1)));
            return map;
        } else if (node instanceof SequenceNode sequence && depth > 0) {
            return Tabulate.list(sequence.getValue(), item -> tree(item, depth - 1));
        }
        return node instanceof ScalarNode scalar && !scalar.getTag().equals(Tag.NULL) ? scalar.getValue() : null;
    }
}
