package warpbridge.job.host;

import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import warpbridge.internal.target.Evaluations;
import warpbridge.internal.target.HostFailure;
import warpbridge.job.stan.StanPriors;
import warpbridge.job.stan.StanProgram;
import warpbridge.job.storage.Fingerprint;
import warpbridge.job.text.InputFile;
import warpbridge.model.Data;
import warpbridge.run.InputException;
import warpbridge.run.Warning;

/**
 * The R session that started this job, where closures, data and compiled models are as the user left them. The R package
 * writes a {@code .session} file with the model's READY and the text of its Stan program, if it has one. For each request the
 * job then writes the file {@code request}, with the changes to the data in front, and prints "warpbridge-evaluate". The
 * session writes the file {@code answer}, and a line to the job's standard input. The files lie beside the first.
 */
record RSession(String place, String folder, Data changes) implements Host {
    /** Null on an executor of a cluster, which has no session to ask. Guarded by the class. */
    private static BufferedReader signals;

    static synchronized LoadedModel load(InputFile file, Data data) {
        Path path = Path.of(file.location().substring("file://".length()));
        RSession session = new RSession("the model", path.getParent().toString(), Data.empty());
        signals = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        try (InputStream in = Files.newInputStream(path)) {
            Protocol protocol = new Protocol(in, session.place);
            Protocol.Ready ready = protocol.ready(() -> {});
            List<Warning> priors =
                    StanPriors.warnings(new StanProgram(session.place, protocol.text()), data, ready.named());
            // A closure may have changed in ways that cannot be seen, so no call takes up the checkpoints of another.
            return new LoadedModel(
                    HostedDensity.target(session, ready, data, priors),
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
        byte[] points = request.bytes();
        synchronized (RSession.class) {
            if (signals == null) {
                throw new InputException(
                        place, "a cluster cannot call into an R session", "Give the model as an .R or .stan file.");
            }
            try {
                Files.write(
                        Path.of(folder, "request"),
                        ByteBuffer.allocate(start.length + points.length)
                                .put(start)
                                .put(points)
                                .array());
                System.out.println("warpbridge-evaluate");
                System.out.flush();
                if (signals.readLine() == null) {
                    throw new HostFailure(place, "the R session has gone", "Call warpbridge::estimate() again.", true);
                }
                return new Protocol(new ByteArrayInputStream(Files.readAllBytes(Path.of(folder, "answer"))), place)
                        .answer(request, () -> {});
            } catch (IOException e) {
                throw Cache.unwritable(e);
            }
        }
    }
}
