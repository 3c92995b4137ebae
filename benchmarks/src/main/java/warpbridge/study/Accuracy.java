package warpbridge.study;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ObjDoubleConsumer;
import java.util.stream.IntStream;
import warpbridge.WarpBridge;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.engine.Context;
import warpbridge.internal.estimate.Ratio;
import warpbridge.run.Settings;

/** Prints the tables of docs/accuracy.md as CSV. Usage: {@code Accuracy TABLE RUNS [CASE...]}. */
public final class Accuracy {
    private static final int DRAWS = 4000;
    private static final double[] CORRELATIONS = {0, 0.9};

    private final int runs;
    private final List<String> only;

    private Accuracy(int runs, List<String> only) {
        this.runs = runs;
        this.only = only;
    }

    public static void main(String[] arguments) {
        Accuracy study =
                new Accuracy(Integer.parseInt(arguments[1]), List.of(arguments).subList(2, arguments.length));
        System.out.println("case,setting," + Runs.HEADER);
        switch (arguments[0]) {
            case "examples" -> study.examples();
            case "hard" -> study.hard();
            case "hierarchies" -> study.hierarchies(true);
            case "hierarchies-without-gradient" -> study.hierarchies(false);
            case "curved" -> study.curved();
            case "coverage" -> study.coverage(Shapes.all());
            case "untuned" -> study.coverage(Untuned.all());
            case "inputs" -> study.inputs();
            case "ratio" -> study.ratio();
            case "bridge" -> study.bridge();
            case "sample" ->
                study.chosen(ModeFinding.toSample(), ModeFinding.Named::name)
                        .forEach(named -> ModeFinding.sample(named, study.runs));
            case "search-modes" ->
                study.chosen(ModeFinding.toSearch(), ModeFinding.Named::name)
                        .forEach(named -> ModeFinding.search(named, study.runs));
            default -> throw new IllegalArgumentException("no such table: " + arguments[0]);
        }
    }

    /** The cases that were asked for, or all of them. */
    private <T> List<T> chosen(List<T> cases, Function<T, String> name) {
        List<String> names = cases.stream().map(name).toList();
        for (String asked : only) {
            if (!names.contains(asked)) {
                throw new IllegalArgumentException("no such case: " + asked + "; this table has " + names);
            }
        }
        return cases.stream()
                .filter(one -> only.isEmpty() || only.contains(name.apply(one)))
                .toList();
    }

    private void examples() {
        for (String name : chosen(Example.NAMES, Function.identity())) {
            Example example = Example.of(name);
            Runs.of(example, runs, Settings.defaults()).print(name, "default");
            Runs.of(example, runs, Settings.defaults().withMaxEvaluations(3L * example.chains() * example.length()))
                    .print(name, "capped");
        }
    }

    private void hard() {
        chosen(Hard.all(), Case::name)
                .forEach(hard -> Runs.of(hard, runs, Settings.defaults()).print(hard.name(), "default"));
    }

    private void hierarchies(boolean gradient) {
        chosen(List.copyOf(Hierarchies.all().keySet()), Function.identity())
                .forEach(name -> Runs.of(Hierarchies.all().get(name).apply(gradient), runs, Settings.defaults())
                        .print(name, gradient ? "gradient" : "differences"));
    }

    private void curved() {
        chosen(Curved.all(), Exact::name)
                .forEach(target -> Runs.of(target.inSetsOf(3 * DRAWS, 0), runs, Settings.defaults())
                        .print(target.name(), "default"));
    }

    private void eachKind(List<Exact> targets, ObjDoubleConsumer<Exact> measure) {
        for (Exact target : chosen(targets, Exact::name)) {
            Arrays.stream(CORRELATIONS).forEach(correlation -> measure.accept(target, correlation));
        }
    }

    private void coverage(List<Exact> targets) {
        eachKind(
                targets,
                (target, correlation) -> Runs.of(target.inSetsOf(DRAWS, correlation), runs, Settings.defaults())
                        .print(target.name(), "lag-one " + correlation));
    }

    private void inputs() {
        Exact target = Shapes.skewed();
        for (Input input : chosen(List.of(Input.values()), Input::label)) {
            new Runs(target.truth(), runs, set -> input.estimate(target, set)).print(input.label(), target.name());
        }
    }

    /** The direct bridge from each target to the normal one. Separate estimates are those of the coverage table. */
    private void ratio() {
        Settings settings = Settings.defaults().withDirect(true);
        Case other = Shapes.all().get(0).inSetsOf(DRAWS, 0);
        eachKind(Shapes.all(), (target, correlation) -> {
            Case one = target.inSetsOf(DRAWS, correlation);
            new Runs(
                            one.truth() - other.truth(),
                            runs,
                            set -> Ratio.estimate(
                                            ArrayDraws.of(one.draws(set)),
                                            one.target(),
                                            ArrayDraws.of(other.draws(runs + set)),
                                            other.target(),
                                            settings.withSeed(set + 1),
                                            Context.local())
                                    .result())
                    .print(target.name(), "lag-one " + correlation);
        });
    }

    /** Each target against itself, shifted along one coordinate. */
    private void bridge() {
        eachKind(Shapes.all(), (exact, correlation) -> {
            Case sets = exact.inSetsOf(DRAWS, correlation);
            new Runs(
                            0,
                            runs,
                            set -> WarpBridge.bridge(
                                    ratios(sets, 2 * set, -1), ratios(sets, 2 * set + 1, 1), Settings.defaults()))
                    .print(exact.name(), "lag-one " + correlation);
        });
    }

    /** Log q(x) - log q(x - shift) at draws of the first density (side -1) or of the second (side 1). */
    private static double[][] ratios(Case sets, int set, int side) {
        return Arrays.stream(sets.draws(set))
                .map(x -> {
                    double[][] moved = x.clone();
                    moved[0] =
                            Arrays.stream(x[0]).map(value -> value + 0.7 * side).toArray();
                    double[] here = sets.target().logDensity(x);
                    double[] there = sets.target().logDensity(moved);
                    return IntStream.range(0, here.length)
                            .mapToDouble(i -> side * (there[i] - here[i]))
                            .toArray();
                })
                .toArray(double[][]::new);
    }
}
