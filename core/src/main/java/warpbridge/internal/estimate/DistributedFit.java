package warpbridge.internal.estimate;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.engine.Checkpoints;
import warpbridge.internal.engine.StageKey;
import warpbridge.internal.fit.ContinuedEm;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.folds.FoldPlan;
import warpbridge.internal.folds.Windows;
import warpbridge.internal.output.FitCheckpoint;
import warpbridge.internal.verdict.Decision;

/**
 * Improves the fit of a large input's last fold by EM on the engine. Each round widens the sample's windows, caches the
 * draws in them and goes on from the round before. The bridge then leaves out the windows of the last round that was
 * kept, so that no draw both fits and is bridged.
 */
final class DistributedFit {
    static final String STAGE = "fit on more draws";

    private static final String SUBJECT = "EM on more draws";

    /** Each round has this many times the draws of the one before, which could halve the error. */
    private static final int GROWTH = 4;

    /** The widest windows. Leaving out this share of the draws adds 15% to the error. */
    private static final double WIDEST = 0.25;

    /**
     * A round may iterate over this share of the draws before it must have repaid itself. An E-step at a draw costs about two
     * densities of the mixture, which the bridge spends on that draw and its auxiliary one, besides the model.
     */
    private static final double TRIAL_SHARE = 0.1;

    /** With fewer held-out draws, their loss is too rough to choose by. */
    private static final int FEWEST_HELD_OUT = 500;

    /** EM keeps this far, in a window's own time, from the held-out draws, whose neighbours would flatter it. */
    private static final double MARGIN = 0.1;

    private final FoldPasses passes;
    private final Problem problem;
    private final RunState run;
    private final int index;
    private final Windows sampled;
    private final Timeline.Span heldOut;

    /** A fit, with the passes that leave out the draws that it was fitted on. */
    record Outcome(Fit fit, FoldPasses passes) {}

    private DistributedFit(FoldPasses passes) {
        this.passes = passes;
        problem = passes.problem();
        run = passes.run();
        index = passes.index();
        sampled = problem.plan().windows();
        heldOut = problem.plan().folds().get(index).heldOut();
    }

    /** The same fit, or a better one. */
    static Outcome continued(FoldPasses passes, Fit fit) {
        Problem problem = passes.problem();
        FoldPlan plan = problem.plan();
        boolean applies = plan.leavesOutWindows()
                && plan.folds().get(passes.index()).streamed()
                && problem.settings().fitDraws().isEmpty()
                && fit.loss().isPresent()
                // Only a mixture that the search found by EM can be carried on by it.
                && !fit.tried().isEmpty();
        return applies ? new DistributedFit(passes).run(fit) : new Outcome(fit, passes);
    }

    private Outcome run(Fit fit) {
        Points scoring = problem.draws().within(heldOut).known();
        List<Windows> all = schedule();
        if (scoring.size() < FEWEST_HELD_OUT || all.isEmpty()) {
            run.log()
                    .decide(Decision.of(
                            SUBJECT,
                            "none",
                            all.isEmpty()
                                    ? "a round would not double the draws that the driver holds"
                                    : "too few held-out draws have been evaluated to judge a round"));
            return new Outcome(fit, passes);
        }
        ContinuedEm em = new ContinuedEm(fit, scoring, problem.settings(), problem.key("more fit", index));
        long known = problem.draws().sample().evaluations();
        List<Windows> promising = all.stream()
                .filter(windows -> em.mayBeatRegression(known, windows.innerDraws()))
                .toList();
        // With no round that promises, the smallest is tried. If it fails, it has cost one iteration.
        return run.log().run(STAGE, () -> resumed(em, promising.isEmpty() ? all : promising, fit));
    }

    /** The last round takes the widest windows, if they hold at least twice the draws of the round before. */
    private List<Windows> schedule() {
        double most = sampled.innerDraws() / sampled.width() * WIDEST;
        List<Windows> rounds = new ArrayList<>();
        for (double last = problem.plan().sampleSize(); 2 * last <= most; last *= GROWTH) {
            rounds.add(sampled.widened(Math.min(most, GROWTH * last)));
        }
        return rounds;
    }

    /** The count of the rounds that were kept is saved after the fit, so that it is never found without it. */
    private Outcome resumed(ContinuedEm em, List<Windows> rounds, Fit first) {
        Checkpoints checkpoints = run.context().checkpoints();
        StageKey counted = problem.stage(StageKey.Kind.ROUNDS, index);
        Optional<Integer> saved = checkpoints.load(counted, bytes -> Optional.of((int) bytes[0]));
        int kept = saved.orElseGet(() -> keptRounds(em, rounds));
        run.log()
                .decide(Decision.of(
                        SUBJECT,
                        kept + " rounds",
                        "it ran on %s, and a round is kept if it cuts the loss on held-out draws",
                        run.context().engine().place()));
        FoldPasses wider = kept == 0 ? passes : passes.with(rounds.get(kept - 1), "-after-" + kept);
        Fit fit = kept == 0
                ? first
                : FitCheckpoint.resumed(
                        checkpoints,
                        wider.stage(StageKey.Kind.FIT, 0),
                        problem.target().coordinates(),
                        () -> {
                            saved.ifPresent(known -> keptRounds(em, rounds));
                            return em.fit();
                        });
        if (saved.isEmpty()) {
            checkpoints.save(counted, () -> new byte[] {(byte) kept});
        }
        return new Outcome(fit, wider);
    }

    private int keptRounds(ContinuedEm em, List<Windows> rounds) {
        double most = rounds.get(rounds.size() - 1).innerDraws();
        int kept = 0;
        while (kept < rounds.size()
                && (kept == 0 || em.wantsMore(rounds.get(kept - 1).innerDraws(), most))
                && round(em, rounds.get(kept))) {
            run.context().progress().report(STAGE, ++kept / (rounds.size() + 0.01));
        }
        return kept;
    }

    private boolean round(ContinuedEm em, Windows windows) {
        Windows narrow = sampled;
        int trials = (int) (TRIAL_SHARE * problem.plan().timeline().draws() / windows.innerDraws());
        Timeline.Span avoided = new Timeline.Span(heldOut.from() - MARGIN, heldOut.to() + MARGIN);
        return CachedDraws.during(
                problem,
                windows::meets,
                (chain, draw) -> windows.holdsInside(draw) && !avoided.holds(narrow.sampleTime(draw)),
                em.fit().proposal().transport(),
                points -> em.round(points, windows.innerDraws(), trials));
    }
}
