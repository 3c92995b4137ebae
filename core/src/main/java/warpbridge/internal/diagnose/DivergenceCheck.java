package warpbridge.internal.diagnose;

import java.util.Optional;
import warpbridge.internal.draws.DrawSource;
import warpbridge.run.Warning;

/**
 * Hamiltonian Monte Carlo diverges where the density curves more sharply than its step can follow, and then stays out of
 * that region (Betancourt, arXiv 1701.02434, section 6.2). A bridge measures only the mass that the draws reach, so
 * a single divergence counts.
 */
public final class DivergenceCheck {
    private DivergenceCheck() {}

    public static Optional<Warning> of(DrawSource draws) {
        long count = draws.divergences();
        return count == 0 ? Optional.empty() : Optional.of(WarningCode.DIVERGENCES.warning(count));
    }
}
