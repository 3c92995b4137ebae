package warpbridge.job.stan;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import warpbridge.internal.diagnose.PriorWarnings;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.math.Tabulate;
import warpbridge.job.stan.PriorMass.Element;
import warpbridge.job.stan.PriorMass.Finding;
import warpbridge.job.stan.Value.Prior;
import warpbridge.job.stan.Value.Sum;
import warpbridge.job.stan.Value.Unknown;
import warpbridge.model.Data;
import warpbridge.run.Warning;

/** Warns of the priors that a Stan program's text shows to be missing or cut, unless the program adds their constants. */
public final class StanPriors {
    /** A log mass below this changes a Bayes factor by under 0.1%, and 0.693 passes for log 2. */
    private static final double NEGLIGIBLE = 1e-3;

    private StanPriors() {}

    /** @param variables the parameters that have elements, as the compiled model gives them */
    public static List<Warning> warnings(StanProgram program, Data data, List<Variable> variables) {
        Interpreter.Terms terms;
        try {
            terms = Interpreter.run(ProgramParser.parse(program.text()), data, variables);
        } catch (Tokens.Unreadable | StackOverflowError e) {
            // Stan has accepted the program, so it is in a later syntax or is nested beyond reason. It shows nothing.
            return List.of();
        }
        return Tabulate.list(
                notMadeUpFor(findings(terms), terms.target()),
                found -> PriorWarnings.of(found.name(), found.cause(), found.logMass()));
    }

    private static List<Finding> findings(Interpreter.Terms terms) {
        Map<String, Element[]> elements = new HashMap<>();
        terms.parameters().stream()
                .map(Interpreter.Parameter::variable)
                .forEach(variable -> elements.put(variable.name(), new Element[variable.size()]));
        Unknown rest = terms.target().rest();
        Set<String> repeated = new HashSet<>();
        for (Prior prior : terms.target().priors()) {
            String name = prior.variate().parameter();
            double[] places = prior.variate().values();
            for (int index = 0; index < places.length; index++) {
                Element earlier = elements.get(name)[(int) places[index]];
                elements.get(name)[(int) places[index]] = new Element(prior, index);
                if (earlier != null) {
                    // One of the two is not its prior, and may be that of an argument, written the other way round.
                    repeated.add(name);
                    rest = rest.with(Value.join(prior.arguments()))
                            .with(Value.join(earlier.prior().arguments()));
                }
            }
        }
        List<Finding> found = new ArrayList<>();
        for (Interpreter.Parameter parameter : terms.parameters()) {
            String name = parameter.variable().name();
            if (!repeated.contains(name)) {
                found.addAll(new PriorMass(parameter, elements.get(name), rest).findings());
            }
        }
        return found;
    }

    /** Sets the constants that the program adds against the priors' log masses: first in all, then one by one. */
    private static List<Finding> notMadeUpFor(List<Finding> found, Sum target) {
        List<Finding> improper = new ArrayList<>();
        List<Finding> open = new ArrayList<>();
        for (Finding finding : found) {
            if (!(Math.abs(finding.logMass()) < NEGLIGIBLE)) {
                (finding.logMass() == Double.POSITIVE_INFINITY ? improper : open).add(finding);
            }
        }
        if (target.rest().holdsConstant()) {
            return improper;
        }
        Map<Integer, Double> constants = new TreeMap<>();
        target.constants().forEach(term -> constants.merge(term.position(), term.value(), Double::sum));
        if (!constants.isEmpty() && cancel(logMass(open), total(constants))) {
            return improper;
        }
        cancelPairs(open, constants);
        double spare = total(constants);
        if (Math.abs(spare) >= NEGLIGIBLE) {
            // It may be the constant that is not known, or be lumped with that of a density written out by hand.
            if (Double.isNaN(logMass(open)) || !target.rest().possiblePriors().isEmpty()) {
                return improper;
            }
            String remark = String.format(Locale.ROOT, ", and the %.6f that the program adds does not match", spare);
            open.replaceAll(one -> new Finding(one.name(), one.cause() + remark, one.logMass(), one.position()));
        }
        improper.addAll(open);
        return improper;
    }

    /** Removes each prior with a statement's constant that cancels it, the nearest in the text first. */
    private static void cancelPairs(List<Finding> open, Map<Integer, Double> constants) {
        List<Map.Entry<Finding, Integer>> pairs = new ArrayList<>();
        for (Finding finding : open) {
            constants.forEach((position, value) -> {
                if (cancel(finding.logMass(), value)) {
                    pairs.add(Map.entry(finding, position));
                }
            });
        }
        // A constant follows its prior more often than it leads it.
        pairs.sort(Comparator.comparing((Map.Entry<Finding, Integer> pair) ->
                        pair.getValue() < pair.getKey().position())
                .thenComparingInt(
                        pair -> Math.abs(pair.getValue() - pair.getKey().position())));
        for (Map.Entry<Finding, Integer> pair : pairs) {
            if (constants.containsKey(pair.getValue()) && open.remove(pair.getKey())) {
                constants.remove(pair.getValue());
            }
        }
    }

    private static boolean cancel(double logMass, double constant) {
        return Math.abs(logMass + constant) < NEGLIGIBLE * Math.max(1, Math.abs(logMass));
    }

    private static double logMass(List<Finding> findings) {
        return findings.stream().mapToDouble(Finding::logMass).sum();
    }

    private static double total(Map<Integer, Double> constants) {
        return constants.values().stream().mapToDouble(Double::doubleValue).sum();
    }
}
