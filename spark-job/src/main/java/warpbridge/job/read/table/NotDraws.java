package warpbridge.job.read.table;

import java.util.List;
import warpbridge.run.InputException;

/** Says that a file holds no posterior draws. That is an error, unless it merely lies beside the files that do. */
public final class NotDraws extends RuntimeException {
    /** What the file is instead. */
    public enum Kind {
        /** Nothing that we know, or a table of other things. */
        OTHER,
        /** What a sampler writes beside its draws, such as their index. */
        COMPANION,
        /** A sampler's or optimiser's output that could be taken for draws. */
        LOOKALIKE,
        /** It starts as a table of draws does, but has a fault. */
        BROKEN
    }

    private final Kind kind;
    private final InputException error;

    public NotDraws(Kind kind, String place, String cause, String remedy) {
        this(kind, cause, new InputException(place, cause, remedy));
    }

    /** A file that could not be opened as draws. */
    public NotDraws(InputException error) {
        this(Kind.BROKEN, error.getMessage(), error);
    }

    private NotDraws(Kind kind, String cause, InputException error) {
        super(cause, null, false, false);
        this.kind = kind;
        this.error = error;
    }

    /** A table that has none of the sought columns. */
    public static NotDraws lacking(String place, WantedVariables sought, List<String> names) {
        return new NotDraws(
                Kind.OTHER,
                place,
                "there is no column for " + sought.list() + "; the columns are " + WantedVariables.abridge(names),
                "Check that this is the right file, and that it uses those names.");
    }

    /** The same refusal, for a file that belongs beside draws. */
    public NotDraws asCompanion() {
        return new NotDraws(Kind.COMPANION, getMessage(), error);
    }

    public Kind kind() {
        return kind;
    }

    public InputException error() {
        return error;
    }
}
