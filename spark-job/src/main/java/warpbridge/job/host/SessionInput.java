package warpbridge.job.host;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** The job's standard input, on which an R session names each request that it has answered. Several may be open at once. */
public final class SessionInput {
    private static final Map<String, CompletableFuture<Boolean>> OPEN = new ConcurrentHashMap<>();
    private static final AtomicLong REQUESTS = new AtomicLong();
    private static volatile boolean listening;
    private static volatile boolean closed;

    private SessionInput() {}

    /** Reads until the input closes. Lines that are JSON lists go to {@code commands}. */
    public static void listen(Consumer<String> commands) {
        listening = true;
        try (BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8))) {
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                if (line.startsWith("[")) {
                    commands.accept(line);
                } else {
                    Optional.ofNullable(OPEN.remove(line)).ifPresent(request -> request.complete(true));
                }
            }
        } catch (IOException e) {
            // The caller has gone.
        }
        closed = true;
        OPEN.values().forEach(request -> request.complete(false));
    }

    static synchronized void open() {
        if (!listening) {
            listening = true;
            Thread reader = new Thread(() -> listen(command -> {}), "warpbridge session");
            reader.setDaemon(true);
            reader.start();
        }
    }

    /** False on an executor of a cluster, which has no session to ask. */
    static boolean isOpen() {
        return listening;
    }

    static String newRequest() {
        return "request-" + REQUESTS.incrementAndGet();
    }

    /** Waits for the session's answer. False if the session has gone. */
    static boolean ask(String request) {
        CompletableFuture<Boolean> answered = new CompletableFuture<>();
        OPEN.put(request, answered);
        System.out.println("warpbridge-evaluate " + request);
        System.out.flush();
        return !closed && answered.join();
    }
}
