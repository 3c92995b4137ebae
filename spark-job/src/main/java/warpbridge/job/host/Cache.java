package warpbridge.job.host;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import warpbridge.run.InputException;

/**
 * A folder for compiled models and the workers' scripts. What is in it gets run, so it is used only if it is this
 * user's and nobody else can enter it. Otherwise a temporary folder stands in.
 */
final class Cache {
    private static final Set<PosixFilePermission> PRIVATE = PosixFilePermissions.fromString("rwx------");
    private static final Duration KEPT_UNUSED = Duration.ofDays(30);
    private static Cache usual;

    private final Path folder;
    private final boolean temporary;

    Cache(Path wanted) {
        temporary = wanted == null || !isPrivate(wanted);
        folder = temporary ? temporaryFolder() : wanted;
    }

    static synchronized Cache usual() {
        if (usual == null) {
            usual = new Cache(usualFolder());
        }
        return usual;
    }

    /** A cache that lasts as long as this process. */
    static Cache temporary() {
        return new Cache(null);
    }

    /** A class or a resource of this program. */
    static byte[] resource(Class<?> beside, String name) {
        try (InputStream in = beside.getResourceAsStream(name)) {
            return in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Optional<byte[]> read(String name) {
        try {
            return Optional.of(Files.readAllBytes(folder.resolve(name)));
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    /** Makes the file hold these bytes. No reader sees a part of them. */
    Path write(String name, byte[] bytes) throws IOException {
        Path file = folder.resolve(name);
        if (!Arrays.equals(bytes, read(name).orElse(null))) {
            createPrivate(folder);
            Files.createDirectories(file.getParent());
            Path part = Files.createTempFile(file.getParent(), "part", null);
            try {
                Files.move(Files.write(part, bytes), file, StandardCopyOption.ATOMIC_MOVE);
            } finally {
                Files.deleteIfExists(part);
            }
            if (temporary) {
                file.getParent().toFile().deleteOnExit();
                file.toFile().deleteOnExit();
            }
        }
        return file;
    }

    /**
     * A folder within the cache, unless that ends with this process. Others of its kind that have not been asked for in
     * a month are deleted.
     */
    Optional<Path> largeFolder(String kind, String key) throws IOException {
        if (temporary) {
            return Optional.empty();
        }
        Instant now = Instant.now();
        Path wanted = Files.createDirectories(folder.resolve(kind + key));
        Files.setLastModifiedTime(wanted, FileTime.from(now));
        try (DirectoryStream<Path> others = Files.newDirectoryStream(folder, kind + "*")) {
            for (Path other : others) {
                if (Files.getLastModifiedTime(other).toInstant().isBefore(now.minus(KEPT_UNUSED))) {
                    deleteTree(other);
                }
            }
        } catch (IOException | UncheckedIOException e) {
            // Another process is deleting the same folder.
        }
        return Optional.of(wanted);
    }

    /** Links are deleted, not followed. */
    static void deleteTree(Path top) throws IOException {
        try (Stream<Path> files = Files.walk(top)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        }
    }

    private static Path usualFolder() {
        String base = System.getenv().getOrDefault("XDG_CACHE_HOME", System.getenv("LOCALAPPDATA"));
        String home = Objects.requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home"));
        try {
            Path folder = Path.of(base == null || base.isEmpty() ? home + "/.cache" : base, "warpbridge", "models");
            return folder.isAbsolute() ? folder : null;
        } catch (InvalidPathException e) {
            return null;
        }
    }

    private static boolean isPrivate(Path folder) {
        try {
            createPrivate(folder);
            // On Windows, it is the user's profile that others cannot enter.
            boolean own = hasPosixPermissions(folder)
                    ? Files.getPosixFilePermissions(folder).equals(PRIVATE)
                            && Files.getOwner(folder).getName().equals(System.getProperty("user.name"))
                    : folder.startsWith(System.getProperty("user.home"));
            return own && Files.isWritable(folder);
        } catch (IOException | UnsupportedOperationException e) {
            return false;
        }
    }

    private static boolean hasPosixPermissions(Path folder) {
        return folder.getFileSystem().supportedFileAttributeViews().contains("posix");
    }

    private static void createPrivate(Path folder) throws IOException {
        if (hasPosixPermissions(folder)) {
            Files.createDirectories(folder, PosixFilePermissions.asFileAttribute(PRIVATE));
        } else {
            Files.createDirectories(folder);
        }
    }

    private static Path temporaryFolder() {
        try {
            Path folder = Files.createTempDirectory("warpbridge");
            folder.toFile().deleteOnExit();
            return folder;
        } catch (IOException e) {
            throw unwritable(e);
        }
    }

    static InputException unwritable(IOException cause) {
        return new InputException(
                "the temporary folder",
                "the model's files cannot be written (" + cause + ")",
                "Free some space, or set XDG_CACHE_HOME to a folder that can be written.");
    }
}
