package warpbridge.internal.fit;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.proposal.BaseDensity;
import warpbridge.internal.proposal.Component;
import warpbridge.internal.proposal.MarginalSplines;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Proposal;
import warpbridge.internal.proposal.Scale;
import warpbridge.internal.proposal.Transport;
import warpbridge.run.Covariance;

/**
 * Chooses the marginal warps, K, the covariance form and the base by the mean log density of held-out draws. With and
 * without the warps, K climbs a ladder until two steps in a row gain nothing; at each step the base and the shrinkage of
 * the correlations move to better neighbours.
 */
public final class ProposalSearch {
    /** Of the t base, in steps of about a factor of two. */
    private static final double[] DEGREES = {1.5, 3, 5, 8, 14, 30, 80, Double.POSITIVE_INFINITY};
    /** The last stands for the diagonal form. */
    private static final double[] SHRINKAGE = {0, 0.25, 1, 4, 16, 64, Double.POSITIVE_INFINITY};

    private static final int DIAGONAL = SHRINKAGE.length - 1;
    /** The gain in mean log density that earns a larger model. Less is within the noise of a few hundred draws. */
    private static final double WORTHWHILE = 0.003;
    /** One transported component that scores within this of the best untransported mixture is grown afresh. */
    private static final double NEAR = 0.3;
    /** Draws whose log ratio is this far above the median count for less, so that one stray cannot decide. */
    private static final double STRAY = 6;

    private final SearchSpace choices;
    private final Transport transport;
    private final Points training;
    private final Partitioned<Points> slices;
    private final Points heldOut;
    private final double[] reference;
    private final MaximisationStep step;
    private final long key;

    /** A proposal that was tried, with its held-out score. */
    private record Trial(Proposal proposal, double shrinkage, double score) {}

    /** A fit at one place in the grids of degrees and shrinkage. */
    private record State(Mixture mixture, int degrees, int shrinkage, double score) {}

    private ProposalSearch(SearchSpace choices, Transport transport, Points training, Points heldOut, long key) {
        this.choices = choices;
        this.transport = transport;
        this.training = transport.forward(training).normalised();
        this.key = key;
        slices = PenalisedEm.local(this.training);
        step = MaximisationStep.of(this.training, ScalePrior.POOLED);
        // Without log q, zero serves as well: it cancels between candidates, and only tells which draws are strays.
        reference = heldOut.known().size() == heldOut.size() ? heldOut.logQ() : new double[heldOut.size()];
        this.heldOut = transport.forward(heldOut.with(heldOut.x(), reference));
    }

    public static Fit run(SearchSpace choices, Points training, Points heldOut, long key) {
        ProposalSearch plain = new ProposalSearch(choices, MarginalSplines.IDENTITY, training, heldOut, key);
        List<ProposalSearch> transported = choices.transports().stream()
                .map(estimator -> estimator.apply(training))
                .filter(fitted -> fitted.size() > 0)
                .map(fitted -> new ProposalSearch(choices, fitted, training, heldOut, key))
                .toList();
        List<State> singles = transported.stream().map(ProposalSearch::single).toList();
        List<State> unwarped = plain.climb(
                plain.single(), singles.stream().mapToDouble(State::score).max().orElse(Double.NEGATIVE_INFINITY));
        List<Trial> tried = new ArrayList<>(unwarped.stream().map(plain::trial).toList());
        State rival = Collections.max(unwarped, Comparator.comparingDouble(State::score));
        for (int t = 0; t < singles.size(); t++) {
            ProposalSearch search = transported.get(t);
            search.challenge(singles.get(t), rival, plain.training).forEach(state -> tried.add(search.trial(state)));
        }
        Trial best = null;
        for (Trial trial : tried) {
            if (trial.proposal.mixture().size() >= choices.fewest()
                    && (best == null || trial.score > best.score + WORTHWHILE)) {
                best = trial;
            }
        }
        return chosen(best, tried);
    }

    private static Fit chosen(Trial best, List<Trial> tried) {
        double top = tried.stream().mapToDouble(Trial::score).max().orElseThrow();
        List<Fit.Candidate> candidates = Tabulate.list(tried, trial -> {
            Mixture mixture = trial.proposal.mixture();
            return new Fit.Candidate(
                    mixture.size(),
                    mixture.covarianceForm(),
                    mixture.base().label(),
                    trial.proposal.transport().size() > 0,
                    trial.score - top,
                    trial == best);
        });
        return new Fit(
                best.proposal,
                best.proposal.mixture().isFull() ? best.shrinkage : 0,
                OptionalDouble.empty(),
                candidates,
                Fit.Effort.NONE,
                List.of());
    }

    /** A mixture split into more components, and fitted again. */
    static Mixture grown(Mixture mixture, int size, Points draws, MaximisationStep step, long key) {
        Mixture start = StartingValues.grown(mixture, mixture.weights(), step, size, key);
        return new PenalisedEm(step, 20, 1e-4)
                .run(start, PenalisedEm.local(draws))
                .mixture();
    }

    private State single() {
        int degrees = DEGREES.length - 3;
        boolean scarce = training.size() < 10 * training.dimension();
        int shrinkage = choices.covariance() == Covariance.DIAGONAL || scarce && choices.covariance() == Covariance.AUTO
                ? DIAGONAL
                : scarce ? DIAGONAL - 2 : 1;
        return tune(fit(StartingValues.single(training, step, base(degrees)), degrees, shrinkage, 5));
    }

    /** Climbs from one component if that comes near the best fit without warps, or else from that fit's own shares. */
    private List<State> challenge(State single, State rival, Points unwarped) {
        if (single.score > rival.score - NEAR) {
            return climb(single, rival.score);
        }
        Mixture moved = new Mixture(
                rival.mixture.base(),
                Tabulate.list(
                        rival.mixture.components(),
                        c -> new Component(
                                c.weight(),
                                Points.transposed(transport
                                        .forward(Points.transposed(new double[][] {c.centre()}))
                                        .points())[0],
                                c.scale())));
        ExpectationSums moments = new ExpectationSums(moved);
        List<Points> before = unwarped.slices();
        List<Points> after = training.slices();
        for (int s = 0; s < after.size(); s++) {
            moments.add(
                    moved,
                    after.get(s).x(),
                    rival.mixture.at(before.get(s).x()),
                    after.get(s).weights());
        }
        State carried = tune(fit(step(rival.shrinkage).maximise(moved, moments), rival.degrees, rival.shrinkage, 20));
        List<State> states = new ArrayList<>(List.of(single));
        states.addAll(carried.score > rival.score ? climb(carried, rival.score) : List.of(carried));
        return states;
    }

    /** Gives up early if twice the last gain, at every step that is left, would still not reach {@code toBeat}. */
    private List<State> climb(State start, double toBeat) {
        State state = start;
        double best = state.score;
        List<State> states = new ArrayList<>(List.of(state));
        int most = Math.max(
                choices.fewest(),
                Math.min(choices.most(), (int) training.effectiveSize() / (20 + training.dimension())));
        int failures = 0;
        while (state.mixture.size() < most && (failures < 2 || state.mixture.size() < choices.fewest())) {
            state = tune(grow(state, Math.min(most, nextSize(state.mixture.size()))));
            states.add(state);
            double stepsLeft = 2 * Math.log((double) most / state.mixture.size()) / Math.log(2);
            boolean hopeful = state.score + 2 * stepsLeft * (state.score - best) > toBeat;
            failures = state.score > best + WORTHWHILE && hopeful ? 0 : failures + 1;
            best = Math.max(best, state.score);
        }
        return states;
    }

    /** 1, 2, 3, 4, 6, 8, 12, 16, 24 and so on. */
    private static int nextSize(int size) {
        return size + Math.max(1, Integer.highestOneBit(size) / 2);
    }

    /** Short runs from the last fit and from fresh seeds; the most likely one goes on. */
    private State grow(State last, int size) {
        PenalisedEm brief = new PenalisedEm(step(last.shrinkage), 6, 2e-3);
        Mixture best = IntStream.range(0, choices.restarts())
                .mapToObj(restart -> {
                    long place = RandomKeys.at(RandomKeys.at(key, size), restart);
                    return restart == 0
                            ? StartingValues.grown(last.mixture, misfits(last.mixture), step, size, place)
                            : StartingValues.spreadOut(training, step, last.mixture.base(), size, place);
                })
                .map(start -> brief.run(inForm(start, last.shrinkage), slices))
                .max(Comparator.comparingDouble(PenalisedEm.Outcome::meanLogLikelihood))
                .orElseThrow()
                .mixture();
        return fit(best, last.degrees, last.shrinkage, 20);
    }

    /** Where log q is known, each component's excess of l over its lowest values; otherwise its weight. */
    private double[] misfits(Mixture mixture) {
        Points known = training.known().thinned(4096);
        if (known.size() < 100) {
            return mixture.weights();
        }
        Mixture.At at = mixture.at(known.x());
        double[] l = known.logQ().clone();
        LowerTriangular.addScaled(at.logDensity(), -1, l);
        double low = new WeightedQuantiles(l, known.weights()).quantile(0.1);
        double[] misfits = new double[mixture.size()];
        for (int k = 0; k < misfits.length; k++) {
            for (int i = 0; i < l.length; i++) {
                misfits[k] += known.weights()[i] * at.responsibilities()[k][i] * Math.min(STRAY, Math.abs(l[i] - low));
            }
        }
        return misfits;
    }

    private State tune(State start) {
        State state = start;
        if (choices.covariance() != Covariance.DIAGONAL && training.dimension() > 1) {
            state = walk(state, 0, 1, choices.covariance() == Covariance.FULL ? DIAGONAL - 1 : DIAGONAL);
        }
        return choices.degrees().isPresent() ? state : walk(state, 1, 0, DEGREES.length - 1);
    }

    /** Steps along one grid, one way or else the other, for as long as the score rises. */
    private State walk(State start, int alongDegrees, int alongShrinkage, int last) {
        State state = start;
        for (int direction = 1; direction >= -1 && state == start; direction -= 2) {
            while (true) {
                int degrees = state.degrees + direction * alongDegrees;
                int shrinkage = state.shrinkage + direction * alongShrinkage;
                int place = degrees * alongDegrees + shrinkage * alongShrinkage;
                State next =
                        place < 0 || place > last ? state : fit(state.mixture, degrees, shrinkage, 1 + alongDegrees);
                if (!(next.score > state.score + 1e-9)) {
                    break;
                }
                state = next;
            }
        }
        return state;
    }

    private State fit(Mixture start, int degrees, int shrinkage, int iterations) {
        Mixture mixture = new PenalisedEm(step(shrinkage), iterations, 2e-3)
                .run(inForm(start.withBase(base(degrees)), shrinkage), slices)
                .mixture();
        return new State(mixture, degrees, shrinkage, score(mixture));
    }

    /** Minus the mean of l, which is the mean log density of the mixture up to a constant. */
    private double score(Mixture mixture) {
        double[] l = Proposal.of(mixture).logRatios(heldOut);
        WeightedQuantiles sorted = new WeightedQuantiles(l, heldOut.weights());
        double limit = sorted.median() + STRAY * Math.max(1, sorted.spread());
        double sum = 0;
        double total = 0;
        for (int i = 0; i < l.length; i++) {
            double excess = Math.min(Math.max(0, l[i] - limit), 1e300);
            sum += heldOut.weights()[i] * (Math.min(l[i], limit) - reference[i] + STRAY * Math.log1p(excess / STRAY));
            total += heldOut.weights()[i];
        }
        return -sum / total;
    }

    private static Mixture inForm(Mixture mixture, int shrinkage) {
        if (shrinkage != DIAGONAL) {
            return mixture.asFull();
        }
        return new Mixture(
                mixture.base(),
                Tabulate.list(
                        mixture.components(),
                        c -> new Component(
                                c.weight(),
                                c.centre(),
                                Scale.diagonal(Tabulate.doubles(mixture.dimension(), c.scale()::spread)))));
    }

    private BaseDensity base(int degrees) {
        return new BaseDensity(training.dimension(), choices.degrees().orElse(DEGREES[degrees]));
    }

    private MaximisationStep step(int shrinkage) {
        return step.withShrinkage(SHRINKAGE[shrinkage]);
    }

    private Trial trial(State state) {
        return new Trial(new Proposal(transport, state.mixture), SHRINKAGE[state.shrinkage], state.score);
    }
}
