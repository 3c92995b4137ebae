package warpbridge.internal.warp;

import java.util.Optional;
import warpbridge.internal.proposal.Mixture;

/** A way to compare the target q with a proposal g, on the draws and on auxiliary points from the base density. */
public interface Warp extends LogRatio {
    LogRatioEvaluator evaluator();

    default Mixture mixture() {
        return evaluator().proposal().mixture();
    }

    /** 1, or K if each component is bridged alone. */
    default int strata() {
        return 1;
    }

    /** Its name in the result, if it takes the place of the method and its points cost many evaluations each. */
    default Optional<String> ownMethod() {
        return Optional.empty();
    }

    /** The steps of each annealed path, or 0. */
    default int annealingSteps() {
        return 0;
    }

    /** l at base points, each with a component that was drawn by weight or set by design. */
    LogRatios atBase(double[][] z, int[] components, ModelCalls calls);
}
