package warpbridge.run;

/** A fault in the user's usage, files or model. Its message names the place, the cause and the remedy. */
public final class InputException extends RuntimeException {
    /** Joins the three parts as "place: cause. remedy". The remedy is a whole sentence. */
    public InputException(String place, String cause, String remedy) {
        super(place + ": " + cause + ". " + remedy);
    }
}
