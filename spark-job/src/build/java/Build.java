import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * Builds the job of a checkout, if a source is newer than the jar: {@code java Build.java CHECKOUT}. It is the project's Maven
 * wrapper, for every system: with no Maven on the PATH it downloads one, from {@code MVNW_REPOURL} if that is set.
 */
final class Build {
    private static final String MAVEN = "apache-maven-3.9.11";
    private static final String MAVEN_SHA_512 = "03e2d65d4483a3396980629f260e25cac0d8b6f7f2791e4dc20bc83f9514db8d"
            + "0f05b0479e699a5f34679250c49c8e52e961262ded468a20de0be254d8207076";
    private static final String CENTRAL = "https://repo.maven.apache.org/maven2";
    private static final String SCRIPT = File.separatorChar == '\\' ? "mvn.cmd" : "mvn";
    private static final String SOURCES =
            "pom.xml core/pom.xml core/src spark-job/pom.xml spark-job/src r/R/density.R r/R/objects.R r/R/protocol.R";
    private static final int LINES_OF_LOG = 30;

    private Build() {}

    public static void main(String[] args) throws InterruptedException, NoSuchAlgorithmException {
        Path root = Path.of(args[0]).toAbsolutePath().normalize();
        Path target = root.resolve("spark-job/target");
        try (FileChannel lock = FileChannel.open(
                Files.createDirectories(target).resolve("building.lock"),
                StandardOpenOption.CREATE,
                StandardOpenOption.WRITE)) {
            // One caller builds and the others wait.
            lock.lock();
            Path jar = target.resolve("warpbridge.jar");
            // It is left behind by a build that died, whose jar may be half written.
            Path started = target.resolve("building");
            if (Files.exists(started) || isStale(root, jar)) {
                System.err.println("warpbridge: building, as this is the first run or a source has changed");
                FileTime start = Files.getLastModifiedTime(Files.writeString(started, "\n"));
                runMaven(root, target);
                // A source that was saved during the build must count as newer than the jar.
                Files.setLastModifiedTime(jar, start);
                Files.delete(started);
            }
        } catch (IOException e) {
            fail("cannot build in " + target + " (" + e + "). Use a checkout that you may write to.");
        }
    }

    private static boolean isStale(Path root, Path jar) throws IOException {
        if (!Files.exists(jar)) {
            return true;
        }
        FileTime built = Files.getLastModifiedTime(jar);
        for (String part : SOURCES.split(" ")) {
            Path top = root.resolve(part);
            try (Stream<Path> files = Files.walk(top)) {
                for (Path file : files.toList()) {
                    if (!file.startsWith(top.resolve("test"))
                            && Files.getLastModifiedTime(file).compareTo(built) > 0) {
                        return true;
                    }
                }
            }
        }
        return false;
    }

    private static void runMaven(Path root, Path target)
            throws IOException, InterruptedException, NoSuchAlgorithmException {
        Optional<Path> installed = Stream.of(
                        System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
                .map(folder -> new File(folder.replace("\"", ""), SCRIPT))
                .filter(File::canExecute)
                .map(File::toPath)
                .findFirst();
        Path maven = installed.isPresent() ? installed.get() : downloaded(root.resolve("target"));
        List<String> command = new ArrayList<>(List.of(maven.toString()));
        command.addAll(List.of("-B -q -pl spark-job -am package -Dmaven.test.skip -Dassembly.skipAssembly".split(" ")));
        Path log = target.resolve("build.log");
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(root.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        Process process = builder.start();
        process.getOutputStream().close();
        if (process.waitFor() != 0) {
            List<String> lines = new String(Files.readAllBytes(log), StandardCharsets.UTF_8)
                    .lines()
                    .toList();
            lines.stream().skip(Math.max(0, lines.size() - LINES_OF_LOG)).forEach(System.err::println);
            fail("the build failed. Its log is " + log + ".");
        }
    }

    private static Path downloaded(Path folder) throws IOException, NoSuchAlgorithmException {
        Path script = folder.resolve(MAVEN).resolve("bin").resolve(SCRIPT);
        if (Files.exists(script)) {
            return script;
        }
        String address = "%s/org/apache/maven/apache-maven/%s/%s-bin.zip"
                .formatted(
                        System.getenv().getOrDefault("MVNW_REPOURL", CENTRAL),
                        MAVEN.substring(MAVEN.lastIndexOf('-') + 1),
                        MAVEN);
        System.err.println("warpbridge: there is no Maven on the PATH, so " + address + " is downloaded");
        Path scratch = Files.createTempDirectory(Files.createDirectories(folder), "maven");
        Path archive = scratch.resolve("maven.zip");
        try (InputStream in = URI.create(address).toURL().openStream()) {
            Files.copy(in, archive);
        } catch (IOException e) {
            fail("Maven cannot be downloaded (" + e + "). Install it, or use a built package.");
        }
        byte[] digest = MessageDigest.getInstance("SHA-512").digest(Files.readAllBytes(archive));
        if (!HexFormat.of().formatHex(digest).equals(MAVEN_SHA_512)) {
            fail("the download is not the Maven that was expected. Install Maven, or use a built package.");
        }
        try (ZipFile zip = new ZipFile(archive.toFile())) {
            for (ZipEntry entry : zip.stream().filter(any -> !any.isDirectory()).toList()) {
                Path file = scratch.resolve(entry.getName());
                Files.createDirectories(file.getParent());
                Files.copy(zip.getInputStream(entry), file);
            }
        }
        scratch.resolve(MAVEN).resolve("bin").resolve(SCRIPT).toFile().setExecutable(true);
        Files.move(scratch.resolve(MAVEN), folder.resolve(MAVEN), StandardCopyOption.ATOMIC_MOVE);
        Files.delete(archive);
        Files.delete(scratch);
        return script;
    }

    private static void fail(String message) {
        System.err.println("warpbridge: " + message);
        System.exit(1);
    }
}
