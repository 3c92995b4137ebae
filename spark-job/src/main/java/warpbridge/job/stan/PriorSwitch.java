package warpbridge.job.stan;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import warpbridge.model.Data;

/**
 * A Stan program with one more datum, which leaves out its likelihood when it is 1. So one compilation gives the density and the
 * prior. Every line keeps its number.
 *
 * @param unread why the prior could not be told from the likelihood. The program is then the one that was given
 */
public record PriorSwitch(StanProgram program, Optional<String> unread) {
    public static final String DATUM = "warpbridge_prior_only";

    private static final String UNLESS = "if (" + DATUM + " == 0) ";
    private static final Pattern DATA_BLOCK = Pattern.compile("(?:^|})\\s*data\\s*\\{");
    private static final Pattern FIRST_LATER_BLOCK =
            Pattern.compile("(?:^|(?<=}))(?=\\s*(?:transformed\\s+data|parameters)\\s*\\{)");

    /** @param anyOrder whether statements may come before declarations, as they may from Stan 2.26 */
    public static PriorSwitch of(StanProgram given, boolean anyOrder) {
        Predicate<Statement> skippable = statement -> isSkippable(statement)
                && (anyOrder || statement.find(0, Set.of("=")) == statement.size() || !statement.isDeclaration());
        String text = given.text();
        List<Statement> statements = Statement.of(text);
        Dependence dependence = new Dependence(statements);
        TargetTerms terms = new TargetTerms(statements, dependence);
        Optional<String> unread = terms.undecided()
                .map(
                        term -> "line " + text.substring(0, end(term)).lines().count()
                                + " of the program may hold both a prior and a likelihood. Give each parameter's prior a statement of its own, with ~ or _lpdf");
        if (unread.isPresent()) {
            return new PriorSwitch(given, unread);
        }
        TreeMap<Integer, String> insertions = new TreeMap<>();
        BiConsumer<Integer, String> insert = (at, words) -> insertions.merge(at, words, String::concat);
        Map<Statement, List<Statement>> prior = terms.ofPrior();
        Set<String> needed = dependence.neededBy(statements.stream()
                .flatMap(statement -> Stream.concat(
                        statement.headers().stream(),
                        prior
                                .getOrDefault(
                                        statement, skippable.test(statement) ? sizes(statement) : List.of(statement))
                                .stream()))
                .toList());
        for (Statement statement : statements) {
            int start = statement.tokens().get(0).start();
            Statement assigned =
                    statement.isDeclaration() ? statement.declared().get(0) : statement;
            // What the prior does not need may be slow, and may fail where only the prior has mass.
            boolean idle =
                    !prior.containsKey(statement) && skippable.test(statement) && !needed.contains(assigned.word(0));
            if (prior.containsKey(statement)
                    ? !terms.isWhole(statement, prior.get(statement))
                    : idle && !statement.isDeclaration()) {
                String part = prior.getOrDefault(statement, List.of()).stream()
                        .map(term -> text.substring(term.tokens().get(0).start(), end(term)))
                        .collect(Collectors.joining(" "));
                insert.accept(start, "{ " + UNLESS);
                insert.accept(
                        end(statement),
                        part.isEmpty() ? "; }" : "; else target += " + part.replaceAll("\\s+", " ") + "; }");
                insert.accept(text.indexOf(';', end(statement)), "\0");
            } else if (idle && assigned.word(1).equals("=")) {
                insert.accept(assigned.tokens().get(0).end(), "; " + UNLESS + assigned.word(0));
            }
        }
        Matcher data = DATA_BLOCK.matcher(text);
        Matcher later = FIRST_LATER_BLOCK.matcher(text);
        boolean hasData = data.find();
        insert.accept(
                hasData ? data.end() : later.find() ? later.start() : 0,
                hasData ? " int " + DATUM + ";" : " data { int " + DATUM + "; } ");
        StringBuilder switched = new StringBuilder(text);
        insertions.descendingMap().forEach(switched::insert);
        return new PriorSwitch(
                new StanProgram(given.place(), switched.toString().replace("\0;", "")), Optional.empty());
    }

    private static int end(Statement statement) {
        return statement.tokens().get(statement.size() - 1).end();
    }

    /** A declaration of one variable without constraints, or an assignment that adds nothing to the target. */
    private static boolean isSkippable(Statement statement) {
        return List.of("model", "transformed parameters").contains(statement.block())
                && !statement.words().matches("(?s)(jacobian|int|array \\[.*\\] int) .*|.*_(lp|jacobian) \\(.*")
                && (statement.isDeclaration()
                        ? statement.declared().size() == 1
                                && statement.words().matches("(?s)(array \\[.*\\] )?(real|(row_)?vector|matrix) [^<].*")
                        : statement.find(0, Dependence.ASSIGNMENTS) < statement.size());
    }

    /** The type of a declaration, whose sizes are computed whatever the switch says. */
    private static List<Statement> sizes(Statement statement) {
        return List.of(statement.part(
                0,
                statement.isDeclaration()
                        ? statement.size() - statement.declared().get(0).size()
                        : 0));
    }

    /** The data that make the program give its whole density, or its prior. */
    public static Data setting(boolean priorOnly) {
        return Data.of(Map.of(DATUM, priorOnly ? 1 : 0), "the data");
    }
}
