package warpbridge.internal.engine;

import java.util.Locale;

/**
 * Names one saved stage of a run.
 *
 * @param problem tells apart the problems of one run, and the variants of one whose sums must not be mixed
 * @param round of further auxiliary draws, from 1; otherwise 0
 * @param part empty, or a hyphen and the part's name
 */
public record StageKey(String problem, Kind kind, int round, int fold, String part) {
    /** What a stage holds. Sums belong to the fit of their fold. */
    public enum Kind {
        FIT,
        ROUNDS,
        DRAWS,
        AUXILIARY,
        MORE,
        CHAINS,
        WEIGHTED,
        AUDIT
    }

    public StageKey part(Object name) {
        return new StageKey(problem, kind, round, fold, part + "-" + name);
    }

    /** Letters, digits and hyphens only. Stored checkpoints are found by it, so it must not change. */
    public String name() {
        return problem + "-" + kind.name().toLowerCase(Locale.ROOT) + (round == 0 ? "" : round) + "-" + fold + part;
    }
}
