package warpbridge.launcher;

import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * What the launchers for bash, Windows, R and Python share. Each finds a Java, and calls this with a mode and the job's folder:
 *
 * <pre>
 * print HOME ARGUMENT...   prints the command that starts the job, a word on each line. The caller adds the arguments
 * run HOME ARGUMENT...     runs the job, for a caller that cannot become another program
 * pack HOME FOLDER         copies what the R and Python packages carry
 * </pre>
 *
 * This package is compiled for Java 8, so that an old Java can say that it is too old.
 */
public final class Launcher {
    private static final int OLDEST_JAVA = 17;

    private Launcher() {}

    /** Takes a mode, the job's folder, and what that mode needs. */
    public static void main(String[] args) throws IOException, InterruptedException {
        Installation home = new Installation(new File(args[1]).getCanonicalFile());
        List<String> arguments = Arrays.asList(args).subList(2, args.length);
        int version = JavaCommand.version();
        if (args[0].equals("pack")) {
            home.pack(new File(args[2]));
        } else if (version < OLDEST_JAVA) {
            System.err.println("warpbridge: Java " + version + " at " + System.getProperty("java.home")
                    + " is too old. Install Java " + OLDEST_JAVA + " or later, or point JAVA_HOME at one.");
            System.exit(1);
        } else if (args[0].equals("print")) {
            // R and Python read file names as UTF-8 on Windows, and in the locale's encoding elsewhere.
            String encoding = Installation.WINDOWS ? "UTF-8" : System.getProperty("sun.jnu.encoding");
            System.out.write(String.join("\n", JavaCommand.of(home, arguments)).getBytes(encoding));
            System.out.println();
        } else {
            List<String> command = new ArrayList<>(JavaCommand.of(home, arguments));
            command.addAll(arguments);
            System.exit(run(command));
        }
    }

    /** No flag turns off the JVM's line about the vector module, so it is left out here. */
    private static int run(List<String> command) throws IOException, InterruptedException {
        // With this, Java escapes the quotes within an argument on Windows.
        System.setProperty("jdk.lang.Process.allowAmbiguousCommands", "false");
        Process job = new ProcessBuilder(command)
                .inheritIO()
                .redirectError(ProcessBuilder.Redirect.PIPE)
                .start();
        Runtime.getRuntime().addShutdownHook(new Thread(job::destroy));
        // ISO 8859-1 passes any bytes on as they are.
        BufferedReader errors =
                new BufferedReader(new InputStreamReader(job.getErrorStream(), StandardCharsets.ISO_8859_1));
        for (String line = errors.readLine(); line != null; line = errors.readLine()) {
            if (!line.startsWith("WARNING: Using incubator modules")) {
                System.err.write((line + System.lineSeparator()).getBytes(StandardCharsets.ISO_8859_1));
                System.err.flush();
            }
        }
        return job.waitFor();
    }
}
