package warpbridge.job.stan;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** What each variable of a Stan program is computed from, whatever the order of its statements. */
final class Dependence {
    static final Set<String> ASSIGNMENTS = Set.of("=", "<-", "+=", "-=", "*=", "/=", ".*=", "./=");

    private final Set<String> parameters = new LinkedHashSet<>();
    private final Set<String> data = new HashSet<>();
    private final Set<String> arrays = new HashSet<>();
    private final Map<String, List<Statement>> values = new HashMap<>();
    private final Map<String, List<Statement>> statements = new HashMap<>();

    Dependence(List<Statement> program) {
        for (Statement statement : program) {
            for (Statement one : statement.isDeclaration() ? statement.declared() : List.of(statement)) {
                String name = one.word(0);
                int sign = one.find(0, ASSIGNMENTS);
                if (statement.block().equals("parameters")) {
                    parameters.add(name);
                } else if (statement.block().equals("data")) {
                    data.add(name);
                    if (statement.words().contains("[")) {
                        arrays.add(name);
                    }
                } else if (sign < one.size() && !name.equals("target")) {
                    values.computeIfAbsent(name, key -> new ArrayList<>()).add(one.part(sign + 1, one.size()));
                    statements.computeIfAbsent(name, key -> new ArrayList<>()).add(one);
                }
            }
            statement.headers().stream()
                    .filter(header -> header.word(2).equals("in")
                            && header.part(3, header.size() - 1)
                                            .split(Set.of(":"))
                                            .size()
                                    == 1)
                    .forEach(each -> values.put(each.word(1), new ArrayList<>(List.of(each.part(3, each.size())))));
        }
        // The sizes of parameters say nothing about the observations.
        program.stream()
                .filter(statement -> statement.block().equals("parameters"))
                .forEach(declaration -> data.removeIf(name -> !arrays.contains(name)
                        && declaration.names(true).contains(name)
                        && !declaration.names(false).contains(name)));
    }

    Set<String> parameters() {
        return parameters;
    }

    /** An expression, with all those that its value is computed from. */
    List<Statement> sources(Statement expression) {
        List<Statement> found = new ArrayList<>(List.of(expression));
        Set<String> seen = new HashSet<>();
        for (int k = 0; k < found.size(); k++) {
            found.get(k).names(false).stream()
                    .filter(seen::add)
                    .forEach(name -> found.addAll(values.getOrDefault(name, List.of())));
        }
        return found;
    }

    private Set<String> among(Set<String> kind, Statement expression) {
        return sources(expression).stream()
                .flatMap(source -> source.names(false).stream())
                .filter(kind::contains)
                .collect(Collectors.toSet());
    }

    Set<String> parametersOf(Statement expression) {
        return among(parameters, expression);
    }

    Set<String> dataOf(Statement expression) {
        return among(data, expression);
    }

    boolean isArray(String datum) {
        return arrays.contains(datum);
    }

    /** Every variable that must have its value before some expressions can be computed. */
    Set<String> neededBy(List<Statement> expressions) {
        List<Statement> open = new ArrayList<>(expressions);
        Set<String> needed = new HashSet<>();
        for (int k = 0; k < open.size(); k++) {
            open.get(k).names(true).stream()
                    .filter(needed::add)
                    .forEach(name -> open.addAll(statements.getOrDefault(name, List.of())));
        }
        return needed;
    }
}
