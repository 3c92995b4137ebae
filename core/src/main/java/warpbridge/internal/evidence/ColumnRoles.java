package warpbridge.internal.evidence;

import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import warpbridge.internal.draws.ColumnSum;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.target.DeclaredCoordinates;
import warpbridge.internal.verdict.Finding;

/**
 * What the columns of some chains mean.
 *
 * @param declaration of the parameters, as in Stan
 * @param guessed whether nothing says which columns were sampled, so that they are all declared and derived ones must be found
 * @param holdsJacobian whether the log density is that of the sampler's unconstrained coordinates
 * @param logLikelihood null if the chains have none
 * @param temperature T, if the draws follow q^(1/T). The log density is that of q itself
 * @param findings about what the files do and do not vouch for
 */
public record ColumnRoles(
        String declaration,
        boolean guessed,
        ColumnSum logDensity,
        boolean holdsJacobian,
        ColumnSum logLikelihood,
        double temperature,
        List<Finding> findings) {
    /** Columns that the user has named, with the log density on their scale. */
    public static ColumnRoles named(String declaration, String logDensity) {
        return new ColumnRoles(declaration, false, ColumnSum.of(logDensity, 1), false, null, 1, List.of());
    }

    /** The declaration of one column, whose bounds may be infinite. */
    public static String declare(String name, double lower, double upper) {
        String bounds = Stream.of("lower=" + lower, "upper=" + upper)
                .filter(bound -> !bound.endsWith("Infinity"))
                .collect(Collectors.joining(", "));
        return "real" + (bounds.isEmpty() ? "" : "<" + bounds + ">") + " `" + name + "`;";
    }

    /** Of columns with no bounds. */
    public static String declare(List<String> names) {
        return names.stream()
                .map(name -> declare(name, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY))
                .collect(Collectors.joining(" "));
    }

    /** What a reader must give: the parameters, and then the columns of the log density and the log likelihood. */
    public List<Variable> variables() {
        List<Variable> parameters = DeclaredCoordinates.of(declaration).variables();
        return Stream.concat(
                        parameters.stream(),
                        Stream.of(logDensity, logLikelihood)
                                .filter(Objects::nonNull)
                                .flatMap(sum -> sum.names().stream())
                                .distinct()
                                .map(name -> new Variable(name, List.of())))
                .toList();
    }
}
