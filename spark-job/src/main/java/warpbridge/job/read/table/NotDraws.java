package warpbridge.job.read.table;

import java.util.List;
import warpbridge.run.InputException;

/** Says that a file holds no posterior draws. That is an error, unless it merely lies beside the files that do. */
public final class NotDraws extends RuntimeException {
    /** What the file is instead. */
    public enum Kind {
        /** Nothing that we know, or a table of other things. */
        OTHER,
        /** The index or names that belong to files of draws. */
        COMPANION,
        /** A sampler's or optimiser's output that could be taken for draws. */
        LOOKALIKE
    }

    private final Kind kind;
    private final InputException error;

    public NotDraws(Kind kind, String place, String cause, String remedy) {
        super(cause, null, false, false);
        this.kind = kind;
        error = new InputException(place, cause, remedy);
    }

    /** A table that has none of the sought columns. */
    public static NotDraws lacking(String place, WantedVariables sought, List<String> names) {
        return new NotDraws(
                Kind.OTHER,
                place,
                "there is no column for " + sought.list() + "; the columns are " + WantedVariables.abridge(names),
                "Check that this is the right file, and that it uses those names.");
    }

    public Kind kind() {
        return kind;
    }

    public InputException error() {
        return error;
    }
}
