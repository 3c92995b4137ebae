package warpbridge.job.cli;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import warpbridge.internal.json.Json;
import warpbridge.job.host.Interpreters;

/**
 * Runs command after command for the Python package, so that only the first pays for starting Java and importing a
 * model's library. Each line of standard input is a JSON list of arguments. The command's messages go to standard
 * output, followed by a zero byte and one line of JSON with its {@code code} and {@code output}.
 */
final class Server {
    static final List<String> ARGUMENTS = List.of("--serve", "-");

    private Server() {}

    /** Returns when the input closes, even in the middle of a command, since nobody is left to hear its result. */
    static void serve() {
        Interpreters.keep();
        PrintWriter out = new PrintWriter(System.out, true, StandardCharsets.UTF_8);
        Executor commands = Executors.newSingleThreadExecutor();
        try (BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8))) {
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                String[] arguments = ((List<?>) Json.read(line, "standard input"))
                        .stream().map(String::valueOf).toArray(String[]::new);
                commands.execute(() -> answer(arguments, out));
            }
        } catch (IOException e) {
            // The caller has gone.
        }
    }

    private static void answer(String[] arguments, PrintWriter out) {
        StringWriter output = new StringWriter();
        int code = 1;
        try {
            code = Main.run(arguments, new PrintWriter(output), out);
        } finally {
            out.println('\0'
                    + Json.write(Map.of("code", code, "output", output.toString()))
                            .replace('\n', ' '));
            // Stan's models are freed by a collection, which an idle process would otherwise never run.
            System.gc();
        }
    }
}
