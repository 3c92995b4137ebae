package warpbridge.job.host;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import warpbridge.internal.target.Evaluations;
import warpbridge.internal.target.HostFailure;
import warpbridge.job.storage.Fingerprint;
import warpbridge.job.text.InputFile;
import warpbridge.model.Data;
import warpbridge.run.InputException;

/**
 * The R session that started this job, where closures, data and compiled models are as the user left them. The R package
 * writes a {@code .session} file with the model's READY. For each request the
 * job then writes a file beside it, with the changes to the data in front, and prints "warpbridge-evaluate" and its name. The
 * session writes its answer over that file, and the name to the job's {@link SessionInput}.
 */
record RSession(String place, String folder, Data changes) implements Host {
    static LoadedModel load(InputFile file, Data data) {
        Path path = Path.of(file.localPath());
        RSession session = new RSession("the model", path.getParent().toString(), Data.empty());
        SessionInput.open();
        try (InputStream in = Files.newInputStream(path)) {
            Protocol.Ready ready = new Protocol(in, session.place).ready(() -> {});
            // A closure may have changed in ways that cannot be seen, so no call takes up the checkpoints of another.
            return new LoadedModel(
                    HostedDensity.target(session, ready, data),
                    new Fingerprint().add(session.folder).hex());
        } catch (IOException e) {
            throw file.unreadable(e);
        }
    }

    @Override
    public Host withData(Data more) {
        return new RSession(place, folder, changes.with(more));
    }

    @Override
    public Evaluations ask(byte[] layout, Protocol.Request request) {
        byte[] start = new Message()
                .raw(new Message().data(changes).bytes())
                .raw(layout)
                .bytes();
        if (!SessionInput.isOpen()) {
            throw new InputException(
                    place, "a cluster cannot call into an R session", "Give the model as an .R or .stan file.");
        }
        Path file = Path.of(folder, SessionInput.newRequest());
        try {
            try (OutputStream out = Files.newOutputStream(file)) {
                out.write(start);
                out.write(request.bytes());
            }
            if (!SessionInput.ask(file.getFileName().toString())) {
                throw new HostFailure(place, "the R session has gone", "Call warpbridge::estimate() again.", true);
            }
            byte[] answer = Files.readAllBytes(file);
            Files.delete(file);
            return new Protocol(new ByteArrayInputStream(answer), place).answer(request, () -> {});
        } catch (IOException e) {
            throw Cache.unwritable(e);
        }
    }
}
