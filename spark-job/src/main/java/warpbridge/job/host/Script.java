package warpbridge.job.host;

import java.util.Arrays;
import warpbridge.internal.target.Evaluations;
import warpbridge.job.storage.Fingerprint;
import warpbridge.job.text.InputFile;
import warpbridge.job.text.TextFiles;
import warpbridge.model.Data;
import warpbridge.run.InputException;

/**
 * A Python or R model with its data: all that is needed to start a worker, on any machine.
 *
 * @param greeting the first message to a worker: the script's name, its local path if any, its text and the data
 * @param key the same for the same script and data only. With changes to the data, it starts with the key without them
 * @param patience the seconds for which a worker may stay at one point, or one vectorised call
 */
record Script(
        Language language,
        String place,
        byte[] greeting,
        String fingerprint,
        String key,
        String driversInterpreter,
        double patience,
        Data changes)
        implements Host {
    static final String TIMEOUT = "WARPBRIDGE_WORKER_TIMEOUT";

    private static final double USUAL_PATIENCE = 60;

    static Script of(Language language, InputFile file, Data data) {
        return of(language, file, data, patience(System.getenv(TIMEOUT)));
    }

    static Script of(Language language, InputFile file, Data data, double patience) {
        String source = TextFiles.read(file);
        byte[] greeting = new Message()
                .text(file.name())
                .text(file.localPath())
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
                patience,
                Data.empty());
    }

    /** The same script, with more in its greeting. */
    Script followedBy(byte[] more, String newFingerprint) {
        byte[] longer = Arrays.copyOf(greeting, greeting.length + more.length);
        System.arraycopy(more, 0, longer, greeting.length, more.length);
        String newKey = new Fingerprint().add(key).add(more).hex();
        return new Script(language, place, longer, newFingerprint, newKey, driversInterpreter, patience, changes);
    }

    /** Starts the first worker, which says what the parameters are. */
    LoadedModel load(Data data) {
        Protocol.Ready ready = Workers.call(this, Worker::ready);
        try {
            return new LoadedModel(HostedDensity.target(this, ready, data), fingerprint, () -> Workers.stop(this));
        } catch (InputException e) {
            Workers.stop(this);
            throw e;
        }
    }

    @Override
    public Evaluations ask(byte[] layout, Protocol.Request request) {
        return Workers.call(this, worker -> worker.ask(layout, request));
    }

    @Override
    public Host withData(Data more) {
        return new Script(
                language,
                place,
                greeting,
                fingerprint,
                key + new Fingerprint().add(more.toJson()).hex(),
                driversInterpreter,
                patience,
                changes.with(more));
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
