package warpbridge.internal.estimate;

import java.util.ArrayList;
import java.util.List;
import warpbridge.internal.diagnose.LadderChecks;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.engine.Context;
import warpbridge.internal.engine.Flattened;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.multistate.Ladder;
import warpbridge.internal.multistate.MbarSolution;
import warpbridge.internal.multistate.MbarVariance;
import warpbridge.internal.multistate.StateColumns;
import warpbridge.internal.multistate.StateOverlap;
import warpbridge.internal.multistate.StateRows;
import warpbridge.internal.multistate.StateSample;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.RunLog;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.verdict.Assessment;
import warpbridge.internal.verdict.ErrorBudget;
import warpbridge.internal.verdict.Finding;
import warpbridge.run.Bridge;
import warpbridge.run.InputException;
import warpbridge.run.Settings;

/** The optimal bridge between many states (MBAR), from log densities computed elsewhere or from a tempered run. */
final class MultistateBridge {
    /** Without Spark, the rows are kept between passes if they take at most this share of the heap. */
    private static final double HEAP_SHARE = 0.3;

    private MultistateBridge() {}

    /** @param source checked rows, with the columns that {@link StateRows#of} takes */
    static TypedResult estimate(DrawSource source, StateColumns columns, Settings settings, Context context) {
        if (settings.bridge() != Bridge.OPTIMAL) {
            throw new InputException(
                    "--values",
                    "many states, or a tempered run, are bridged by the optimal bridge alone",
                    "Use --bridge optimal, which is the default.");
        }
        boolean independent = settings.isIndependent() || source.layout().order() == Layout.Order.UNORDERED;
        int width = columns.width();
        boolean fits = !(context.engine() instanceof LocalEngine)
                || source.layout().draws() * (width + 2.0) * Double.BYTES
                        < HEAP_SHARE * Runtime.getRuntime().maxMemory();
        RunLog log = new RunLog(context.progress(), settings);
        try (Partitioned<Block> blocks = source.blocks(DrawSource.Wanted.ALL);
                Partitioned<ArrayList<StateRows>> rows = log.run(
                        "count states",
                        () -> fits
                                ? blocks.cache(block -> StateRows.of(block, width))
                                : new Flattened<Block, ArrayList<StateRows>>(
                                        blocks, (block, action) -> action.accept(StateRows.of(block, width))))) {
            Ladder ladder = log.run("count states", () -> Ladder.of(rows, columns));
            StateSample sample = log.run("sample values", () -> new StateSample(rows, ladder));
            double[] start = log.run("sample values", sample::solve);
            MbarSolution solution = log.run(
                    "bridge values", () -> MbarSolution.of(rows, ladder, independent ? 1 : ladder.slots(), start));
            solution.requireSupport();
            MbarVariance variance = new MbarVariance(solution, independent);
            LadderChecks checks = new LadderChecks(
                    ladder, sample, solution, StateOverlap.of(solution, variance, sample), independent);
            List<Finding> findings =
                    new ArrayList<>(source.warnings().stream().map(Finding::of).toList());
            findings.addAll(checks.findings());
            Details.Profile profile = profile(ladder, solution, variance);
            Details.State last = profile.states().get(ladder.states() - 1);
            return new TypedResult(
                    new TypedResult.Subject(
                            checks.spansPriorToPosterior() ? "log_constant" : "log_ratio",
                            "mbar",
                            0,
                            0,
                            ladder.chains(),
                            source.layout().draws(),
                            settings.seed()),
                    new Assessment(
                            ladder.isTempered() ? last.logRatio() : -last.logRatio(),
                            ErrorBudget.NONE.plus(ErrorBudget.Part.DRAWS, last.standardError()),
                            findings),
                    log.into(Details.NONE).with(Details.PROFILE, profile));
        }
    }

    private static Details.Profile profile(Ladder ladder, MbarSolution solution, MbarVariance variance) {
        double[] errors = Tabulate.doubles(ladder.states(), variance::standardError);
        List<Details.State> states = Tabulate.list(
                errors.length,
                k -> new Details.State(
                        k + 1,
                        ladder.isTempered() ? ladder.label(k) : null,
                        ladder.draws(k),
                        solution.logRatio(k, 0),
                        errors[k]));
        return new Details.Profile(states, variance.covariance(errors), solution.overlaps(), solution.passes());
    }
}
