package warpbridge.job.stan;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import warpbridge.internal.math.Tabulate;

/**
 * Tells the terms of a Stan program's target that are its prior from those that are its likelihood.
 *
 * <ul>
 *   <li>A density is a prior if its variate is computed from parameters alone, and a likelihood if from no parameter.
 *   <li>A distribution function goes with the density that has its family and its arguments.
 *   <li>Any other term is a prior if no datum enters or governs it, and a likelihood if an observation does.
 * </ul>
 *
 * What is left is in doubt. It counts as likelihood if its parameters have other priors, and otherwise the program is not read.
 */
final class TargetTerms {
    private static final Pattern CALL = Pattern.compile("(\\w+)_(lu?p[dm]f|l?c?cdf)");

    /** @param family with its arguments, as text */
    private record Density(String family, Statement variate, boolean cumulative) {}

    /** @param doubts the parameters whose prior it may be */
    private record Role(boolean prior, Set<String> doubts) {}

    private final Dependence dependence;
    private final Map<Statement, List<Statement>> terms = new LinkedHashMap<>();
    private final Map<String, Boolean> priorFamilies = new HashMap<>();
    private final Set<String> observed = new HashSet<>();

    TargetTerms(List<Statement> program, Dependence dependence) {
        this.dependence = dependence;
        for (Statement statement : program) {
            if (statement.words().startsWith("target +=")) {
                terms.put(statement, statement.part(2, statement.size()).terms());
            } else if (statement.find(0, Set.of("~")) < statement.size()
                    || statement.word(0).endsWith("_lp") && statement.word(1).equals("(")) {
                terms.put(statement, List.of(statement));
            }
        }
        all().flatMap(term -> densities(term).stream())
                .filter(density -> !density.cumulative)
                .forEach(density -> {
                    boolean ofData = dependence.parametersOf(density.variate).isEmpty();
                    priorFamilies.merge(
                            density.family,
                            !ofData && dependence.dataOf(density.variate).isEmpty(),
                            Boolean::logicalAnd);
                    observed.addAll(ofData ? dependence.dataOf(density.variate) : Set.of());
                });
    }

    private Stream<Statement> all() {
        return terms.values().stream().flatMap(List::stream);
    }

    /** For each statement that adds to the target, its terms that are the prior's. */
    Map<Statement, List<Statement>> ofPrior() {
        Map<Statement, List<Statement>> prior = new LinkedHashMap<>();
        terms.forEach((statement, own) -> {
            List<Statement> found =
                    own.stream().filter(term -> role(term).prior).toList();
            // Terms that are written out beside a likelihood are a part of it.
            boolean stray = found.size() < own.size()
                    && found.stream().allMatch(term -> densities(term).isEmpty());
            prior.put(statement, stray ? List.of() : found);
        });
        return prior;
    }

    boolean isWhole(Statement statement, List<Statement> part) {
        return terms.get(statement).size() == part.size();
    }

    /** The first term that may hold both a prior and a likelihood. */
    Optional<Statement> undecided() {
        List<Statement> prior =
                ofPrior().values().stream().flatMap(List::stream).toList();
        Set<String> covered = new HashSet<>();
        prior.forEach(term -> variates(term).forEach(variate -> covered.addAll(dependence.parametersOf(variate))));
        boolean writtenOut = prior.stream().anyMatch(term -> densities(term).isEmpty());
        return all().filter(term -> !covered.containsAll(role(term).doubts)
                        || writtenOut && !role(term).doubts.isEmpty())
                .findFirst();
    }

    private List<Statement> variates(Statement term) {
        List<Density> densities = densities(term);
        return densities.isEmpty() ? List.of(term) : Tabulate.list(densities, Density::variate);
    }

    private Role role(Statement term) {
        List<Density> densities = densities(term);
        if (densities.isEmpty()) {
            Set<String> governing = term.headers().stream()
                    .flatMap(header -> dependence.dataOf(header).stream())
                    .collect(Collectors.toSet());
            Set<String> data = dependence.dataOf(term);
            boolean ofObservations = data.stream().anyMatch(observed::contains)
                    || governing.stream().anyMatch(dependence::isArray);
            boolean prior = data.isEmpty() && governing.isEmpty();
            return new Role(prior, prior || ofObservations ? Set.of() : dependence.parametersOf(term));
        }
        boolean prior = densities.stream()
                .allMatch(density -> density.cumulative
                        ? priorFamilies.getOrDefault(
                                density.family,
                                dependence.parametersOf(term).isEmpty()
                                        && Collections.disjoint(dependence.dataOf(term), observed))
                        : !dependence.parametersOf(density.variate).isEmpty()
                                && dependence.dataOf(density.variate).isEmpty());
        return new Role(
                prior,
                densities.stream()
                        .filter(density -> !prior && !density.cumulative)
                        .flatMap(density -> dependence.parametersOf(density.variate).stream())
                        .collect(Collectors.toSet()));
    }

    /** Those in a term, and in the variables that it reads. */
    private List<Density> densities(Statement term) {
        int tilde = term.find(0, Set.of("~"));
        if (tilde < term.size()) {
            return List.of(new Density(
                    term.word(tilde + 1) + " "
                            + term.part(tilde + 3, term.after(tilde + 2) - 1).words(),
                    term.part(0, tilde),
                    false));
        }
        List<Density> found = new ArrayList<>();
        for (Statement source : dependence.sources(term)) {
            for (int at = 0; at < source.size(); at++) {
                Matcher call = CALL.matcher(source.word(at));
                if (call.matches() && source.word(at + 1).equals("(")) {
                    Statement inside = source.part(at + 2, source.after(at + 1) - 1);
                    int bar = inside.find(0, Set.of("|", ","));
                    found.add(new Density(
                            call.group(1) + " "
                                    + inside.part(bar + 1, inside.size()).words(),
                            inside.part(0, bar),
                            call.group(2).endsWith("cdf")));
                }
            }
        }
        return found;
    }
}
