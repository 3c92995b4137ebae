package warpbridge.study;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Context;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.estimate.Estimator;
import warpbridge.internal.fit.ProposalSearch;
import warpbridge.internal.fit.SearchSpace;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.modes.Moves;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.wanglandau.EnergyProposal;
import warpbridge.internal.wanglandau.WalkerRuns;
import warpbridge.run.Covariance;
import warpbridge.run.Method;
import warpbridge.run.Result;
import warpbridge.run.SampleSettings;
import warpbridge.run.Settings;
import warpbridge.run.Split;

/** Prints the tables of docs/paper.md as CSV. Usage: {@code Paper STUDY RUNS}. */
public final class Paper {
    private static final int DRAWS = 2500;
    private static final Settings RECIPE = Settings.paper().withRestarts(2);

    private final int runs;

    private Paper(int runs) {
        this.runs = runs;
    }

    public static void main(String[] arguments) {
        Paper study = new Paper(Integer.parseInt(arguments[1]));
        switch (arguments[0]) {
            case "overlap" -> Overlap.print(false);
            case "overlap-curves" -> Overlap.print(true);
            case "bias" -> study.bias();
            case "mix" -> study.mix();
            case "tuning" -> study.tuning();
            case "wang-landau" -> study.wangLandau();
            default -> throw new IllegalArgumentException("no such study: " + arguments[0]);
        }
    }

    private static Case ten() {
        return Example.of("skewt").inSetsOf(DRAWS);
    }

    /** Section 4.3: the mixture is fitted on all the draws (D), on an independent set (I), or on each half (H). */
    private void bias() {
        System.out.println("covariance,K,estimator," + Runs.HEADER);
        Case ten = ten();
        for (Covariance form : List.of(Covariance.DIAGONAL, Covariance.FULL)) {
            for (int size : new int[] {5, 10, 20}) {
                Settings settings = RECIPE.withCovariance(form).withComponents(size);
                String name = form.name().toLowerCase(Locale.ROOT);
                Runs.of(ten, runs, settings.withSplit(Split.NONE)).print(name, size, "D");
                new Runs(
                                ten.truth(),
                                runs,
                                set -> Estimator.estimate(
                                                ArrayDraws.of(ten.draws(set)),
                                                ArrayDraws.of(ten.draws(runs + set)),
                                                ten.target(),
                                                settings.withSeed(set + 1),
                                                Context.local())
                                        .result())
                        .print(name, size, "I");
                Runs.of(ten, runs, settings.withFitDraws(DRAWS / 2)).print(name, size, "H");
            }
        }
    }

    /** Warp-U against the plain bridge to its mixture, at the same m and then at the same number of evaluations. */
    private void mix() {
        System.out.println("dimension,K,estimator," + Runs.HEADER);
        compare(ten(), DRAWS, 5, 10, 25);
        compare(Fifty.inSetsOf(2 * DRAWS), 2 * DRAWS, 10, 30);
    }

    private void compare(Case study, int draws, int... sizes) {
        int dimension = study.target().dimension();
        for (int size : sizes) {
            Settings settings = RECIPE.withComponents(size);
            Settings mix = settings.withMethod(Method.MIX);
            Runs.of(study, runs, settings).print(dimension, size, "Warp-U");
            Runs.of(study, runs, mix).print(dimension, size, "mix at equal m");
            Runs.of(study, runs, mix.withAuxiliaryDraws(draws * (2L * size - 1)))
                    .print(dimension, size, "mix at equal evaluations");
        }
    }

    /** Appendix B: one of K, L and m varies, from K = 10, L = 50 K and m = n. */
    private void tuning() {
        System.out.println("varied,value,estimator," + Runs.HEADER);
        Case ten = ten();
        for (Method method : List.of(Method.WARP_U, Method.MIX)) {
            Settings settings = RECIPE.withMethod(method).withComponents(10);
            for (int size : method == Method.MIX ? new int[] {5, 25, 50, 100, 200} : new int[] {5, 25, 50}) {
                Runs.of(ten, runs, settings.withComponents(size)).print("K", size, method.label());
            }
            for (int each : new int[] {10, 25, 50, 125}) {
                Runs.of(ten, runs, settings.withFitDraws(10L * each)).print("L/K", each, method.label());
            }
            for (int multiple : method == Method.MIX ? new int[] {1, 4, 16} : new int[] {1, 4}) {
                Runs.of(ten, runs, settings.withAuxiliaryDraws((long) multiple * DRAWS))
                        .print("m/n", multiple, method.label());
            }
        }
    }

    /** Section 5.3: the evaluations of one more stage go to that stage, or to a bridge. The proposal and the bins come from exact draws, since the paper also takes them from the target. */
    private void wangLandau() {
        System.out.println("stages,K,estimator," + Runs.HEADER);
        Case ten = ten();
        double[][] x = ten.draws(0)[0];
        Points exact = Points.of(x).with(x, ten.target().logDensity(x));
        SearchSpace choices = new SearchSpace(32, 32, Covariance.FULL, OptionalDouble.of(2), List.of(), 2);
        Mixture fitted = ProposalSearch.run(choices, exact, exact, 1).proposal().mixture();
        // Half of the weight is spread evenly. The steps are jumps and a random walk, with none by the Warp-U map.
        Mixture even = new Mixture(
                fitted.base(),
                fitted.components().stream()
                        .map(c -> c.withWeight(c.weight() + 1.0 / fitted.size()))
                        .toList());
        EnergyProposal guide = EnergyProposal.of(even, new Moves(0.6, 0, 0), exact);
        for (int stages : new int[] {5, 9, 12}) {
            List<WalkerRuns> shorter = walks(ten, guide, stages - 1);
            List<WalkerRuns> longer = walks(ten, guide, stages);
            new Runs(ten.truth(), runs, set -> alone(longer.get(set))).print(stages, 0, "Wang-Landau");
            for (Method method : List.of(Method.WARP_U, Method.MIX)) {
                new Runs(ten.truth(), runs, set -> {
                            long spare = longer.get(set).evaluations()
                                    - shorter.get(set).evaluations();
                            Settings settings = RECIPE.withMethod(method)
                                    .withComponents(20)
                                    .withMaxEvaluations(spare)
                                    .withAuxiliaryDraws(spare);
                            return shorter.get(set)
                                    .bridge(ten.target(), 8000, settings.withSeed(set + 1), Context.local())
                                    .result();
                        })
                        .print(stages, 20, "with " + method.label());
            }
        }
    }

    private List<WalkerRuns> walks(Case study, EnergyProposal guide, int stages) {
        SampleSettings sizes = new SampleSettings(4, stages, 2000, List.of(), List.of());
        return IntStream.range(0, runs)
                .mapToObj(set ->
                        new WalkerRuns(study.target(), guide, sizes, RandomKeys.of(set, "walk"), new LocalEngine()))
                .toList();
    }

    private static Result alone(WalkerRuns walks) {
        return new Result(
                "log_constant",
                walks.estimate(),
                walks.standardError(),
                List.of(),
                "",
                0,
                0,
                0,
                0,
                walks.evaluations(),
                0,
                Map.of());
    }
}
