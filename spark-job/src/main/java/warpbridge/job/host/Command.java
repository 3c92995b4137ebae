package warpbridge.job.host;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Runs a compiler to its end. */
final class Command {
    /** It did not start, or ended with an error. The message is what it printed. */
    static final class Failure extends Exception {
        Failure(String output) {
            super(output, null, false, false);
        }
    }

    private Command() {}

    /** Returns what the command printed. It does not outlive this process. */
    static String run(Path folder, List<String> command, List<String> arguments) throws Failure {
        ProcessBuilder builder = new ProcessBuilder(
                        Stream.concat(command.stream(), arguments.stream()).toList())
                .directory(folder == null ? null : folder.toFile())
                .redirectErrorStream(true);
        builder.environment().put("LC_ALL", "C");
        try {
            Process process = builder.start();
            Thread stop = new Thread(() -> {
                process.descendants().forEach(ProcessHandle::destroy);
                process.destroy();
            });
            Runtime.getRuntime().addShutdownHook(stop);
            String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            int code = process.onExit().join().exitValue();
            Runtime.getRuntime().removeShutdownHook(stop);
            if (code != 0) {
                throw new Failure(output.isBlank() ? "exit code " + code : output);
            }
            return output;
        } catch (IOException e) {
            throw new Failure(String.valueOf(e.getMessage()));
        }
    }
}
