package warpbridge.job.store;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import warpbridge.internal.json.Json;
import warpbridge.job.storage.HadoopSettings;
import warpbridge.run.InputException;

/**
 * A file in the work folder of --out, in which a driver on the cluster tells its submitter how it ended. Where either
 * cannot reach the folder there is no note, and the submitter has only the cluster manager's word.
 *
 * @param token differs for each submission
 */
public record OutcomeNote(String out, HadoopSettings hadoop, String token) {
    public record Outcome(int code, String output, String errors) {}

    public void leave(Outcome outcome) {
        try {
            Folder.at(out, hadoop)
                    .write(name(), stream -> stream.write(Json.write(outcome).getBytes(StandardCharsets.UTF_8)));
        } catch (IOException | InputException e) {
            // The command has already said that it cannot write there.
        }
    }

    /** Reads the note and removes it. */
    public Optional<Outcome> take() {
        try {
            Folder folder = Folder.at(out, hadoop);
            Optional<Outcome> outcome = folder.read(name())
                    .map(bytes ->
                            Json.record(Json.read(new String(bytes, StandardCharsets.UTF_8), name()), Outcome.class));
            discard(folder);
            return outcome;
        } catch (IOException | InputException e) {
            return Optional.empty();
        }
    }

    private void discard(Folder folder) {
        try {
            folder.delete(name());
        } catch (IOException e) {
            // The submitter may only be allowed to read.
        }
    }

    private String name() {
        return ResultFolder.WORK + "/outcome-" + token.replaceAll("\\W", "");
    }
}
