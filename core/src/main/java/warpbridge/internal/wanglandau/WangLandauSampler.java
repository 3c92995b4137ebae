package warpbridge.internal.wanglandau;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import warpbridge.internal.bridge.BridgeVariance;
import warpbridge.internal.diagnose.SamplerChecks;
import warpbridge.internal.diagnose.WarningCode;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.engine.Context;
import warpbridge.internal.estimate.Recipe;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.output.CostLedger;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.target.Target;
import warpbridge.run.InputException;
import warpbridge.run.Method;
import warpbridge.run.Result;
import warpbridge.run.SampleSettings;
import warpbridge.run.Settings;
import warpbridge.run.Warning;

/**
 * Estimates log c from a model alone (the paper's section 5). A pilot finds the modes. A short Wang-Landau run with high
 * energy bins looks past them, and the proposal adapts to what it saw. Then comes the main run, and the bridge.
 */
public final class WangLandauSampler {
    /** Two fifths go to the pilot, which leaves each of its chains a few hundred steps. */
    private static final long FEWEST_EVALUATIONS = 200_000;

    private static final int EXPLORING_STAGES = 8;
    /** How far above the density's own energies the bins of the two runs reach. */
    private static final double EXPLORING_CLIMB = 15;

    private static final double CLIMB = 3;

    private final Target model;
    private final Settings settings;
    private final SampleSettings sampling;
    private final Context context;
    private final CostLedger ledger;
    private final Pilot pilot;
    private final TruncatedTarget target;
    private final EnergyProposal proposal;

    /** Runs the pilot and adapts the proposal. */
    private WangLandauSampler(Target model, Settings settings, SampleSettings sampling, Context context) {
        this.model = model;
        this.settings = settings;
        this.sampling = sampling;
        this.context = context;
        ledger = new CostLedger(context.progress(), settings);
        if (ledger.left() < FEWEST_EVALUATIONS) {
            throw new InputException(
                    "--max-evaluations",
                    "sampling needs at least " + FEWEST_EVALUATIONS,
                    "Raise the cap, or give draws to the estimate command.");
        }
        Box given = sampling.region().isEmpty() ? null : Box.given(sampling.region(), model.dimension());
        Target searched = given == null ? model : new TruncatedTarget(model, given);
        pilot = ledger.run(
                "pilot",
                () -> Pilot.run(
                        searched, given, ledger.left() / 5 * 2, RandomKeys.of(settings.seed(), "pilot"), context),
                Pilot::evaluations);
        target = new TruncatedTarget(
                model, given == null ? Box.around(pilot.draws().x()) : given);
        EnergyProposal first = EnergyProposal.of(pilot, EXPLORING_CLIMB);
        WalkerRuns exploring = walk("explore", first, EXPLORING_STAGES, sampling.steps() / 2, ledger.left() / 6);
        proposal = first.adapted(Points.join(exploring.draws()), pilot.draws(), CLIMB)
                .withEdges(sampling.energyEdges());
    }

    public static SamplerOutput run(Target model, Settings settings, SampleSettings sampling, Context context) {
        return new WangLandauSampler(model, settings, sampling, context).run();
    }

    private SamplerOutput run() {
        WalkerRuns walks = walk("Wang-Landau", proposal, sampling.stages(), sampling.steps(), ledger.left() / 5 * 3);
        Settings bridging = Recipe.resolved(settings, Method.WARP_U);
        bridging = settings.maxEvaluations().isPresent() ? bridging.withMaxEvaluations(ledger.left()) : bridging;
        // The pilot's box only keeps the walkers finite. The user's box defines the integral.
        TypedResult bridge = walks.bridge(sampling.region().isEmpty() ? model : target, bridging, context);
        Result bridged = bridge.headline();
        List<Warning> warnings = new ArrayList<>(bridged.warnings());
        double foundOnce = massFoundOnce(Points.join(walks.draws()));
        warnings.addAll(SamplerChecks.of(
                Math.abs(walks.estimate() - bridged.estimate()),
                BridgeVariance.ofIndependent(walks.standardError(), bridged.standardError()),
                foundOnce));
        Details.WangLandau own = new Details.WangLandau(
                walks.estimate(),
                walks.standardError(),
                sampling.walkers(),
                proposal.bins(),
                pilot.modes().size());
        TypedResult result = bridge.revised(
                bridged.quantity(),
                bridged.estimate(),
                BridgeVariance.ofIndependent(
                        bridged.standardError(), foundOnce > SamplerChecks.NOTABLE ? foundOnce : 0),
                WarningCode.distinct(warnings),
                new TypedResult.Counts(0, 0, ledger.evaluations()),
                bridge.details().sampledBy(own, ledger.stages()));
        return new SamplerOutput(
                result,
                Variable.columnNames(model.variables()),
                walks.draws().stream().map(draws -> model.toNatural(draws.x())).toArray(double[][][]::new),
                walks.draws().stream()
                        .map(draws -> Arrays.stream(draws.weights())
                                .map(w -> w * draws.size())
                                .toArray())
                        .toArray(double[][]::new));
    }

    /** By Good and Turing's argument, mass that hardly any chain reached is a measure of the mass that none did. */
    private double massFoundOnce(Points walked) {
        double[] mass = shares(walked);
        double[] chains = shares(pilot.draws());
        int count = pilot.finders().stream().mapToInt(Integer::intValue).sum();
        return IntStream.range(0, mass.length)
                .filter(k -> chains[k] * count < 1.5)
                .mapToDouble(k -> mass[k])
                .sum();
    }

    private double[] shares(Points points) {
        double total = Arrays.stream(points.weights()).sum();
        double[] shares = new double[proposal.proposal().size()];
        for (Points slice : points.slices()) {
            double[][] each = proposal.proposal().at(slice.x()).responsibilities();
            Arrays.setAll(shares, k -> shares[k] + LowerTriangular.dot(each[k], slice.weights(), slice.size()) / total);
        }
        return shares;
    }

    private WalkerRuns walk(String name, EnergyProposal with, int count, int steps, long allowance) {
        double affordable =
                (double) allowance / sampling.walkers() / (Walker.totalSteps(1000, count) + 10.0 * count) * 1000;
        if (affordable < 100) {
            throw new InputException(
                    "--max-evaluations",
                    "it leaves the walkers under 100 steps a stage",
                    "Raise it, or lower --walkers or --stages.");
        }
        SampleSettings sizes = new SampleSettings(
                sampling.walkers(), count, (int) Math.min(Math.max(100, steps), affordable), List.of(), List.of());
        return ledger.run(
                name,
                () -> new WalkerRuns(target, with, sizes, RandomKeys.of(settings.seed(), name), context.engine()),
                WalkerRuns::evaluations);
    }
}
