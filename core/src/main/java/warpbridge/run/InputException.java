package warpbridge.run;

import java.util.function.UnaryOperator;

/** A fault in the user's usage, files or model. Its message names the place, the cause and the remedy. */
public final class InputException extends RuntimeException {
    /** Joins the three parts as "place: cause. remedy". The remedy is a whole sentence. */
    public InputException(String place, String cause, String remedy) {
        super(place + ": " + cause + ". " + remedy);
    }

    private InputException(String message, InputException original) {
        super(message, original.getCause());
        setStackTrace(original.getStackTrace());
    }

    /** The same fault, with its message changed. */
    public InputException reworded(UnaryOperator<String> change) {
        return new InputException(change.apply(getMessage()), this);
    }
}
