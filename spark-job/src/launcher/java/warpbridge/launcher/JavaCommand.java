package warpbridge.launcher;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** The command that starts the job on this Java, up to its arguments. */
final class JavaCommand {
    static final String MAIN = "warpbridge.job.cli.Main";

    private static final String VECTOR_MODULE = "jdk.incubator.vector";

    private JavaCommand() {}

    static int version() {
        String version = System.getProperty("java.specification.version");
        return Integer.parseInt(version.substring(version.indexOf('.') + 1));
    }

    static List<String> of(Installation home, List<String> arguments) throws IOException, InterruptedException {
        String given = Installation.variable("WARPBRIDGE_JAVA_OPTS").trim();
        List<String> command = new ArrayList<>();
        command.add(new File(System.getProperty("java.home"), "bin/java").getPath());
        boolean vectors = hasVectorModule();
        for (String line : Files.readAllLines(new File(home.root, "conf/jvm.options").toPath())) {
            if (line.startsWith("-") && (vectors || !line.contains(VECTOR_MODULE))) {
                command.add(line.trim());
            }
        }
        Collections.addAll(command, "-Xlog:disable", "-XX:-UsePerfData");
        Collections.addAll(command, collector(given, arguments.contains("--serve")));
        if (version() < 24) {
            command.add("--add-opens=java.base/sun.security.action=ALL-UNNAMED");
        } else {
            Collections.addAll(command, "--enable-native-access=ALL-UNNAMED", "--sun-misc-unsafe-memory-access=allow");
        }
        File cluster = new File(Installation.variable("SPARK_HOME"), "jars");
        boolean onCluster = cluster.isDirectory()
                && String.join(" ", arguments).matches("(?s).*--master[ =](spark:|yarn|k8s:|local-cluster).*");
        List<String> classes = new ArrayList<>(Collections.singleton(home.jar().getPath()));
        classes.addAll(onCluster ? Collections.singleton(cluster + File.separator + "*") : home.libraries());
        if (!onCluster && arguments.size() > 1) {
            command.addAll(ClassArchive.flags(home, command, String.join(File.pathSeparator, classes)));
        }
        if (!given.isEmpty()) {
            Collections.addAll(command, given.split("\\s+"));
        }
        if (!Installation.variable("HADOOP_CONF_DIR").isEmpty()) {
            classes.add(Installation.variable("HADOOP_CONF_DIR"));
        }
        Collections.addAll(command, "-cp", String.join(File.pathSeparator, classes), MAIN);
        return command;
    }

    /** A process that is kept between calls must give its memory back, which the parallel collector does not. */
    private static String[] collector(String given, boolean kept) {
        for (String options : Arrays.asList(
                given, Installation.variable("JAVA_TOOL_OPTIONS"), Installation.variable("JDK_JAVA_OPTIONS"))) {
            if (options.contains("+Use") && options.contains("GC")) {
                return new String[0];
            }
        }
        return kept
                ? "-XX:+UseSerialGC -Xms128m -XX:NewSize=96m -XX:MaxNewSize=96m -XX:-ShrinkHeapInSteps".split(" ")
                : new String[] {"-XX:+UseParallelGC"};
    }

    /** A runtime that was cut down by jlink lists what it has left. */
    private static boolean hasVectorModule() throws IOException {
        File release = new File(System.getProperty("java.home"), "release");
        String text = release.isFile() ? new String(Files.readAllBytes(release.toPath()), StandardCharsets.UTF_8) : "";
        return !text.contains("MODULES=") || text.contains(VECTOR_MODULE);
    }
}
