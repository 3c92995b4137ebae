package warpbridge.job.cli;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import warpbridge.internal.json.Json;
import warpbridge.job.host.Interpreters;
import warpbridge.job.host.SessionInput;

/**
 * Runs command after command for the R and Python packages, so that only the first pays for starting Java and importing a
 * model's library. It hears only its standard input, which no other user can write to. Each line there is a JSON list of
 * arguments, or an R session's word that it has answered a request. A command's messages go to standard output, followed by a
 * mark and one line of JSON with its {@code code} and {@code output}.
 */
final class Server {
    static final List<String> ARGUMENTS = List.of("--serve", "-");

    /** The seconds that the caller keeps an idle process for. R has no timer, so the process leaves by itself soon after. */
    private static final String KEEP = "WARPBRIDGE_KEEP_SECONDS";

    /** R's strings cannot hold a zero byte, so this is the control character ETX. */
    private static final char MARK = 3;

    private static final long GRACE_SECONDS = 10;

    private Server() {}

    /** Returns when the input closes, even in the middle of a command, since nobody is left to hear its result. */
    static void serve() {
        Interpreters.keep();
        PrintWriter out = new PrintWriter(System.out, true, StandardCharsets.UTF_8);
        ScheduledExecutorService commands = Executors.newSingleThreadScheduledExecutor();
        AtomicLong received = new AtomicLong();
        long idle = GRACE_SECONDS
                + Optional.ofNullable(System.getenv(KEEP))
                        .map(Double::valueOf)
                        .orElse(600.0)
                        .longValue();
        SessionInput.listen(line -> {
            String[] arguments = ((List<?>) Json.read(line, "standard input"))
                    .stream().map(String::valueOf).toArray(String[]::new);
            long number = received.incrementAndGet();
            commands.execute(() -> {
                answer(arguments, out);
                // Stan's models are freed, and the heap shrinks, by a collection, which an idle process would never
                // run.
                commands.schedule(() -> ifStill(number, received, System::gc), 1, TimeUnit.SECONDS);
                commands.schedule(() -> ifStill(number, received, () -> System.exit(0)), idle, TimeUnit.SECONDS);
            });
        });
    }

    private static void ifStill(long number, AtomicLong received, Runnable action) {
        if (received.get() == number) {
            action.run();
        }
    }

    private static void answer(String[] arguments, PrintWriter out) {
        StringWriter output = new StringWriter();
        int code = 1;
        try {
            code = Main.run(arguments, new PrintWriter(output), out);
        } finally {
            out.println(MARK
                    + Json.write(Map.of("code", code, "output", output.toString()))
                            .replace('\n', ' '));
        }
    }
}
