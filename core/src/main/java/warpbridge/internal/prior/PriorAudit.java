package warpbridge.internal.prior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.neighbour.NotReached;
import warpbridge.internal.target.CoordinateMap;
import warpbridge.internal.target.HeldTarget;
import warpbridge.internal.target.Target;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.run.InputException;

/** Integrates a model's prior, and reports its mass, the parameters along which it is improper, and cuts that no constant mends. */
public final class PriorAudit {
    /** A smaller log mass is the quadrature's own error, or a constant such as 0.693 for log 2. It earns no note. */
    private static final double NEGLIGIBLE = 5e-4;

    private static final int NAMES_SHOWN = 8;

    private final Target model;
    private final Prior prior;
    private final Map<String, String> aliasOfColumn = new HashMap<>();
    private final List<String> columns;

    private PriorAudit(Target model, Prior prior, Map<String, String> aliases) {
        this.model = model;
        this.prior = prior;
        aliases.forEach((alias, value) -> aliasOfColumn.putIfAbsent(value, alias));
        columns = Variable.columnNames(model.parameters());
    }

    public static List<Finding> findings(Target model, Optional<Prior> prior, Map<String, String> aliases) {
        try {
            return prior.map(given -> new PriorAudit(model, given, aliases).findings())
                    .orElseGet(() -> model.warnings().isEmpty() ? List.of(WarningCode.NO_PRIOR.finding()) : List.of());
        } catch (NotReached | InputException reason) {
            return List.of(
                    WarningCode.PRIOR_NOT_CHECKED.finding(reason.getMessage().replaceFirst("\\.$", "")));
        }
    }

    private List<Finding> findings() {
        PriorMass mass = prior.blocks().mass();
        if (!mass.improper().isEmpty()) {
            return List.of(improper(mass.improper().stream()
                    .mapToInt(model.coordinates()::indexOf)
                    .sorted()
                    .toArray()));
        }
        double noise = NEGLIGIBLE + 3 * mass.standardError();
        List<Finding> findings = new ArrayList<>(
                List.of((Math.abs(mass.log()) < noise ? WarningCode.NORMALISED_PRIOR : WarningCode.PRIOR_MASS)
                        .finding(mass.log(), mass.standardError(), -mass.log())));
        // Half priors without their 2 leave a power of 2, beside which any other cut has been normalised.
        if (Math.abs(Math.IEEEremainder(mass.log(), Math.log(2))) > noise) {
            List<String> cut = Arrays.stream(MovingCuts.of(model, prior))
                    .mapToObj(this::name)
                    .map(Variable::nameOf)
                    .distinct()
                    .toList();
            if (!cut.isEmpty()) {
                findings.add(WarningCode.UNNORMALISED_PRIOR.finding(
                        String.join(", ", cut),
                        "a bound cuts it, and the share that is left depends on other parameters"));
            }
        }
        return findings;
    }

    /**
     * Where each improper prior stands alone, it is given a density of 1 where its free coordinate is 0, and the rest is integrated.
     * Two models then share that arbitrary constant if they agree in the names and in {@code shape}, a sum of log densities.
     */
    private Finding improper(int[] coordinates) {
        double rest = Double.NaN;
        double error = Double.NaN;
        double shape = Double.NaN;
        if (prior.blocks().around(coordinates).length == coordinates.length
                && Arrays.stream(coordinates).allMatch(j -> prior.blocks().around(new int[] {j}).length == 1)) {
            double[] anchor = Points.point(prior.draws().x(), 0);
            double[] shapes = Tabulate.doubles(CoordinateMap.PROBES, place -> {
                Arrays.stream(coordinates).forEach(j -> anchor[j] = place);
                return new LocalProbe(prior.target(), anchor).atAnchor();
            });
            shape = shapes[1] + 2 * shapes[2] + 4 * shapes[3] - 7 * shapes[0];
            Arrays.stream(coordinates).forEach(j -> anchor[j] = 0);
            int[] others = Points.where(anchor.length, j -> Arrays.binarySearch(coordinates, j) < 0);
            PriorMass mass = others.length == 0
                    ? PriorMass.exact(shapes[0])
                    : prior.blocksOf(
                                    new HeldTarget(prior.target(), others, anchor),
                                    Points.of(Points.pick(prior.draws().x(), others)),
                                    k -> prior.map(others[k]))
                            .mass();
            rest = mass.log();
            error = mass.standardError();
        }
        List<String> names = Arrays.stream(coordinates)
                .limit(1000)
                .mapToObj(this::name)
                .distinct()
                .toList();
        String shown = String.join(", ", names.subList(0, Math.min(NAMES_SHOWN, names.size())))
                + (coordinates.length > NAMES_SHOWN ? " and " + (coordinates.length - NAMES_SHOWN) + " more" : "");
        return WarningCode.IMPROPER_PRIOR
                .finding(shown, model.priorSyntax().replace("NAME", Variable.nameOf(names.get(0))), rest, error, shape)
                .about(names);
    }

    private String name(int coordinate) {
        String column = columns.get(prior.parameter(coordinate));
        return aliasOfColumn.getOrDefault(column, column);
    }
}
