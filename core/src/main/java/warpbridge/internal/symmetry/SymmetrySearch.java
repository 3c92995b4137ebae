package warpbridge.internal.symmetry;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.draws.Variable;

/**
 * Looks for maps that leave the density as it is and move the draws: one exchange of indices, or one change of sign, on
 * some of the axes of one length. A map is tried only if the draws keep clear of the points that it fixes, so effects
 * that are exchangeable in the draws too cost no evaluation. A map that is no symmetry costs one.
 */
final class SymmetrySearch {
    /** Along a longer axis only a few maps are tried, and a symmetry among them is reported but not counted. */
    private static final int MOST_COMPONENTS = 20;

    /** Maps that nearly keep the density, of which this many are examined. */
    private static final int MOST_NEAR = 20;

    private final NaturalDraws draws;
    private final ImageDensity density;
    private final List<Group> groups = new ArrayList<>();
    private final List<Near> near = new ArrayList<>();
    private final Map<List<Object>, Boolean> moved = new HashMap<>();

    /**
     * Components that can be put in any order, and whose negated columns can change sign one component at a time.
     *
     * @param complete false if the group may be part of a larger one that was not followed up
     */
    record Group(List<Axis> axes, List<Integer> components, BitSet negated, boolean complete) {
        BitSet columns() {
            return SymmetrySearch.columns(axes, components);
        }

        /** Whether the other map only does on some axes, or on more, what this group does. */
        boolean accountsFor(Group other) {
            return other.negated.isEmpty()
                    ? !Collections.disjoint(axes, other.axes) && components.containsAll(other.components)
                    : negated.intersects(other.negated);
        }

        /** For messages: "exchanging the indices of mu, sigma". */
        String describe() {
            String names = axes.stream().map(Axis::variable).distinct().limit(6).collect(Collectors.joining(", "));
            return (components.size() == 1
                            ? "changing signs in "
                            : negated.isEmpty()
                                    ? "exchanging indices in "
                                    : "exchanging indices and changing signs in ")
                    + names;
        }
    }

    private record Near(Group group, Consumer<double[]> map) {}

    SymmetrySearch(List<Variable> variables, NaturalDraws draws, ImageDensity density) {
        this.draws = draws;
        this.density = density;
        List<Axis> axes = Axis.of(variables);
        Map<Integer, List<Axis>> byLength = axes.stream()
                .filter(axis -> axis.length() > 1)
                .collect(Collectors.groupingBy(Axis::length, TreeMap::new, Collectors.toCollection(ArrayList::new)));
        axes.stream()
                .filter(axis -> byLength.containsKey(axis.length() + 1)
                        && axis.length() < MOST_COMPONENTS
                        && draws.areShares(axis))
                .forEach(axis -> byLength.get(axis.length() + 1).add(axis.withImpliedShare()));
        byLength.values().forEach(this::findExchanges);
        byLength.values().forEach(this::findSigns);
        Set<String> seen = new HashSet<>();
        findSigns(axes.stream()
                .filter(axis -> seen.add(axis.variable()))
                .map(Axis::whole)
                .toList());
    }

    List<Group> groups() {
        return groups;
    }

    /** A map that is no symmetry, and yet takes the draws to another place with about as much mass. */
    Optional<Group> nearSymmetry() {
        return near.stream()
                .filter(one -> groups.stream().noneMatch(group -> group.accountsFor(one.group)))
                .limit(MOST_NEAR)
                .filter(one -> {
                    Relabelling labels = draws.relabel(one.group.axes, one.group.components, one.group.negated);
                    return labels.modes() > 1
                            && IntStream.range(0, draws.size())
                                            .mapToObj(labels::mode)
                                            .distinct()
                                            .count()
                                    == 1;
                })
                .filter(one -> density.isComparable(one.map))
                .map(Near::group)
                .findFirst();
    }

    private static BitSet columns(List<Axis> axes, List<Integer> components) {
        BitSet columns = new BitSet();
        axes.forEach(axis ->
                components.forEach(index -> Arrays.stream(axis.slice(index)).forEach(columns::set)));
        return columns;
    }

    private boolean holds(Group group, Consumer<double[]> map) {
        ImageDensity.Outcome outcome = density.compare(map);
        if (outcome == ImageDensity.Outcome.NEAR) {
            near.add(new Near(group, map));
        }
        return outcome == ImageDensity.Outcome.SAME;
    }

    private static Consumer<double[]> exchange(List<Axis> axes, int one, int other) {
        return point -> axes.forEach(axis -> axis.exchange(point, one, other));
    }

    private static Consumer<double[]> negation(List<Axis> axes, int index) {
        return point -> axes.forEach(axis -> axis.negate(point, index));
    }

    /**
     * An exchange of only some components on a few axes may hold because those components happen to agree on the other axes.
     * So larger sets of axes are still tried, and one that exchanges more components takes its place.
     */
    private void findExchanges(List<Axis> axes) {
        for (List<Axis> set : AxisSets.of(axes)) {
            List<Group> known = groups.stream()
                    .filter(group -> !Collections.disjoint(group.axes, set))
                    .toList();
            if (density.isSpent()
                    || set.get(0).implied()
                    || known.stream().anyMatch(group -> !group.complete || !set.containsAll(group.axes))) {
                continue;
            }
            pairs(set.get(0))
                    .filter(pair -> known.stream().noneMatch(group -> group.components.containsAll(pair)))
                    .filter(pair -> set.stream()
                            .anyMatch(axis -> moved.computeIfAbsent(
                                    List.of(axis, pair), key -> draws.keepsApart(axis, pair.get(0), pair.get(1)))))
                    .filter(pair ->
                            holds(new Group(set, pair, new BitSet(), false), exchange(set, pair.get(0), pair.get(1))))
                    .findFirst()
                    .ifPresent(pair -> {
                        List<Group> found = classes(set, pair);
                        groups.removeIf(old -> known.contains(old)
                                && found.stream().anyMatch(group -> group.components.containsAll(old.components)));
                        groups.addAll(found);
                    });
        }
    }

    /** All pairs of up to four components. Of more, the furthest apart and those at each end, as one may be special. */
    private Stream<List<Integer>> pairs(Axis axis) {
        int last = axis.length() - 1;
        if (axis.length() <= 4) {
            return IntStream.rangeClosed(1, last)
                    .boxed()
                    .flatMap(b -> IntStream.range(0, b).mapToObj(a -> List.of(a, b)));
        }
        return Stream.of(
                        Arrays.stream(draws.extremes(axis)).sorted().boxed().toList(),
                        List.of(0, 1),
                        List.of(last - 1, last))
                .distinct();
    }

    /** Exchanges that hold make an equivalence, so each component is compared with one of each class. */
    private List<Group> classes(List<Axis> axes, List<Integer> pair) {
        List<List<Integer>> classes = new ArrayList<>(List.of(new ArrayList<>(pair)));
        int length = axes.get(0).length();
        for (int index = 0; index < length && length <= MOST_COMPONENTS; index++) {
            int next = index;
            if (!pair.contains(index)) {
                classes.stream()
                        .filter(members ->
                                density.compare(exchange(axes, members.get(0), next)) == ImageDensity.Outcome.SAME)
                        .findFirst()
                        .ifPresentOrElse(
                                members -> members.add(next), () -> classes.add(new ArrayList<>(List.of(next))));
            }
        }
        return classes.stream()
                .filter(members -> members.size() > 1)
                .map(members -> new Group(axes, members, new BitSet(), length <= MOST_COMPONENTS && !density.isSpent()))
                .toList();
    }

    private void findSigns(List<Axis> all) {
        List<Axis> axes = all.stream()
                .filter(axis -> !axis.implied()
                        && IntStream.of(0, axis.length() - 1)
                                .anyMatch(index -> density.allows(negation(List.of(axis), index))))
                .toList();
        for (List<Axis> set : AxisSets.of(axes)) {
            int length = set.get(0).length();
            IntStream tried =
                    length <= MOST_COMPONENTS ? IntStream.range(0, length) : Arrays.stream(draws.extremes(set.get(0)));
            List<Group> found = new ArrayList<>();
            tried.filter(index -> !density.isSpent()
                            && set.stream()
                                    .anyMatch(axis -> moved.computeIfAbsent(
                                            List.of(axis, index), key -> draws.keepsSign(axis, index))))
                    .mapToObj(index -> sign(set, index))
                    .filter(group -> isNew(group.negated) && holds(group, negation(set, group.components.get(0))))
                    .forEach(found::add);
            addSigns(found);
        }
    }

    private static Group sign(List<Axis> axes, int index) {
        return new Group(
                axes, List.of(index), columns(axes, List.of(index)), axes.get(0).length() <= MOST_COMPONENTS);
    }

    /** A change of sign that takes in a known one is that one and a smaller one together. */
    private boolean isNew(BitSet columns) {
        return groups.stream()
                .noneMatch(group -> group.components.stream().anyMatch(index -> {
                    BitSet known = columns(group.axes, List.of(index));
                    known.and(group.negated);
                    return !known.isEmpty() && known.stream().allMatch(columns::get);
                }));
    }

    /** Where one of some exchangeable components can change its sign, all can. */
    private void addSigns(List<Group> found) {
        for (Group sign : found) {
            groups.stream()
                    .filter(group -> group.components.size() > 1
                            && group.axes.containsAll(sign.axes)
                            && group.components.containsAll(sign.components))
                    .filter(group ->
                            group.negated.isEmpty() || group.negated.equals(columns(sign.axes, group.components)))
                    .findFirst()
                    .ifPresentOrElse(
                            group -> group.negated.or(columns(sign.axes, group.components)), () -> groups.add(sign));
        }
    }
}
