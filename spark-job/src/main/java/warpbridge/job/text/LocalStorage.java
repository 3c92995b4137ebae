package warpbridge.job.text;

import java.io.IOException;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import warpbridge.run.InputException;

/** This machine's disks, without Hadoop, whose start-up takes longer than a small run. */
record LocalStorage() implements Storage {
    @Override
    public Optional<Entry> find(String path) throws IOException {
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
    public String prefix() {
        return "file://";
    }

    static Path parse(String path) {
        try {
            return Path.of(path);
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
