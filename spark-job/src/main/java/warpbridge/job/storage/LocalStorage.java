package warpbridge.job.storage;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import warpbridge.job.compare.Entry;
import warpbridge.run.InputException;

/** This machine's disks, without Hadoop, whose start-up takes longer than a small run and which leaves .crc files. */
public record LocalStorage() implements Storage {
    @Override
    public Optional<Entry> find(String path) throws IOException {
        // No name on Windows holds these, so it is a pattern.
        if (LocalPaths.HERE.windows() && path.matches("(?s).*[*?].*")) {
            return Optional.empty();
        }
        Path file = parse(path);
        return Files.exists(file) ? Optional.of(entry(file)) : Optional.empty();
    }

    @Override
    public List<Entry> list(String folder) throws IOException {
        List<Entry> entries = new ArrayList<>();
        try (DirectoryStream<Path> files = Files.newDirectoryStream(parse(folder))) {
            for (Path file : files) {
                // A broken link is listed, so that reading it fails aloud.
                entries.add(
                        Files.exists(file)
                                ? entry(file)
                                : new Entry(file.getFileName().toString(), false, 0, 0));
            }
        }
        return entries;
    }

    @Override
    public SeekableByteChannel open(String path) throws IOException {
        return Files.newByteChannel(parse(path));
    }

    @Override
    public OutputStream create(String path) throws IOException {
        return new BufferedOutputStream(Files.newOutputStream(prepared(path)));
    }

    @Override
    public boolean createNew(String path) throws IOException {
        Path file = prepared(path);
        try {
            Files.createFile(file);
            return true;
        } catch (FileAlreadyExistsException e) {
            return false;
        }
    }

    @Override
    public void move(String from, String to) throws IOException {
        Files.move(parse(from), prepared(to), StandardCopyOption.ATOMIC_MOVE);
    }

    @Override
    public void delete(String path) throws IOException {
        Files.deleteIfExists(parse(path));
    }

    /** The path, once the folders above it exist. */
    public static Path prepared(String path) throws IOException {
        Path file = parse(path);
        if (!Files.isDirectory(file.getParent())) {
            Files.createDirectories(file.getParent());
        }
        return file;
    }

    @Override
    public String prefix() {
        return "file://";
    }

    public static Path parse(String path) {
        try {
            return Path.of(LocalPaths.HERE.onMachine(path));
        } catch (InvalidPathException e) {
            throw new InputException(
                    path,
                    "Java cannot spell this path in the current locale",
                    "Set LC_ALL=C.UTF-8, or rename the file.");
        }
    }

    private static Entry entry(Path file) throws IOException {
        BasicFileAttributes facts = Files.readAttributes(file, BasicFileAttributes.class);
        return new Entry(
                String.valueOf(file.getFileName()),
                facts.isDirectory(),
                facts.size(),
                facts.lastModifiedTime().toMillis());
    }
}
