package warpbridge.job.host;

import java.io.Serializable;
import java.util.Arrays;
import warpbridge.internal.target.ModelTarget;
import warpbridge.internal.target.Target;
import warpbridge.internal.target.declare.Space;
import warpbridge.job.storage.Fingerprint;
import warpbridge.job.text.InputFile;
import warpbridge.job.text.TextFiles;
import warpbridge.model.Data;
import warpbridge.run.InputException;

/**
 * A Python or R model with its data: all that is needed to start a worker, on any machine.
 *
 * @param greeting the first message to a worker: the script's name, its local path if any, its text and the data
 * @param key the same for the same script and data only
 * @param patience the seconds for which a worker may stay at one point, or one vectorised call
 */
record Script(
        Language language,
        String place,
        byte[] greeting,
        String fingerprint,
        String key,
        String driversInterpreter,
        double patience)
        implements Serializable {
    static final String TIMEOUT = "WARPBRIDGE_WORKER_TIMEOUT";

    private static final double USUAL_PATIENCE = 60;

    static Script of(Language language, InputFile file, Data data) {
        return of(language, file, data, patience(System.getenv(TIMEOUT)));
    }

    static Script of(Language language, InputFile file, Data data, double patience) {
        String source = TextFiles.read(file);
        byte[] greeting = new Message()
                .text(file.name())
                .text(file.isLocal() ? file.location().substring("file://".length()) : "")
                .text(source)
                .data(data)
                .bytes();
        return new Script(
                language,
                file.name(),
                greeting,
                new Fingerprint().add(source).hex(),
                new Fingerprint().add(greeting).hex(),
                System.getenv(language.variable),
                patience);
    }

    /** The same script, with more in its greeting. */
    Script followedBy(byte[] more, String newFingerprint) {
        byte[] longer = Arrays.copyOf(greeting, greeting.length + more.length);
        System.arraycopy(more, 0, longer, greeting.length, more.length);
        String newKey = new Fingerprint().add(key).add(more).hex();
        return new Script(language, place, longer, newFingerprint, newKey, driversInterpreter, patience);
    }

    /** Starts the first worker, which says what the parameters are. */
    LoadedModel load(Data data) {
        Worker.Ready ready = Workers.call(this, Worker::ready);
        try {
            Space space = Space.of(ready.declarations(), data, place);
            Target target = new ModelTarget(space, ScriptDensity.of(this, space, ready), place, ready.asSampled());
            return new LoadedModel(target, fingerprint, () -> Workers.stop(this));
        } catch (InputException e) {
            Workers.stop(this);
            throw e;
        }
    }

    private static double patience(String setting) {
        if (setting == null || setting.isBlank()) {
            return USUAL_PATIENCE;
        } else if (!setting.strip().matches("\\d+(\\.\\d+)?") || Double.parseDouble(setting) == 0) {
            throw new InputException(TIMEOUT, "'" + setting + "' is not a positive number", "Give it in seconds.");
        }
        return Double.parseDouble(setting);
    }
}
