package warpbridge.launcher;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** A class-data archive, which shortens every start. It is made once for each jar and Java, by a run of an example. */
final class ClassArchive {
    static final String EXAMPLE = "examples/schools";

    private ClassArchive() {}

    /** No flags where none can be made, as in a home that is read-only. */
    static List<String> flags(Installation home, List<String> java, String classes) throws InterruptedException {
        String key = classes + System.getProperty("java.home") + System.getProperty("java.vm.version");
        File archive = new File(
                home.isCheckout() ? home.lib : cache(), "classes-" + Integer.toHexString(key.hashCode()) + ".jsa");
        try {
            if (archive.lastModified() != home.jar().lastModified()) {
                make(archive, home, java, classes);
            }
        } catch (IOException | InvalidPathException e) {
            return Collections.emptyList();
        }
        return archive.length() == 0
                ? Collections.emptyList()
                : Collections.singletonList("-XX:SharedArchiveFile=" + archive);
    }

    private static File cache() {
        for (String name : new String[] {"XDG_CACHE_HOME", "LOCALAPPDATA"}) {
            if (!Installation.variable(name).isEmpty()) {
                return new File(Installation.variable(name), "warpbridge");
            }
        }
        return new File(System.getenv().getOrDefault("HOME", System.getProperty("user.home")), ".cache/warpbridge");
    }

    private static void make(File archive, Installation home, List<String> java, String classes)
            throws IOException, InterruptedException {
        File example = new File(home.root, EXAMPLE);
        File scratch = Files.createTempDirectory(
                        Files.createDirectories(archive.toPath().getParent()), "training")
                .toFile();
        try {
            File made = new File(scratch, "classes.jsa");
            List<String> command = new ArrayList<>(java);
            Collections.addAll(
                    command,
                    "-XX:ArchiveClassesAtExit=" + made,
                    "-cp",
                    classes,
                    JavaCommand.MAIN,
                    "estimate",
                    "--draws=" + new File(example, "draws"),
                    "--model=" + new File(example, "Schools.java"),
                    "--data=" + new File(example, "data.json"),
                    "--out=" + new File(scratch, "out"));
            new ProcessBuilder(command)
                    .redirectErrorStream(true)
                    .redirectOutput(new File(scratch, "log"))
                    .start()
                    .waitFor();
            // It carries its jar's time. An empty one records that this Java cannot make an archive.
            made.createNewFile();
            made.setWritable(true);
            made.setLastModified(home.jar().lastModified());
            Files.move(made.toPath(), archive.toPath(), StandardCopyOption.ATOMIC_MOVE);
        } finally {
            delete(scratch);
        }
    }

    private static void delete(File file) {
        for (File child : Installation.children(file)) {
            delete(child);
        }
        file.delete();
    }
}
