package warpbridge.job.store;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** A folder on HDFS or an object store. */
record HadoopFolder(FileSystem files, Path root) implements Folder {
    @Override
    public boolean exists(String name) throws IOException {
        return files.exists(path(name));
    }

    @Override
    public Optional<byte[]> read(String name) throws IOException {
        try (InputStream in = files.open(path(name))) {
            return Optional.of(in.readAllBytes());
        } catch (FileNotFoundException e) {
            return Optional.empty();
        }
    }

    @Override
    public List<String> list(String subfolder) throws IOException {
        try {
            return Arrays.stream(files.listStatus(path(subfolder)))
                    .map(file -> file.getPath().getName())
                    .toList();
        } catch (FileNotFoundException e) {
            return List.of();
        }
    }

    @Override
    public void write(String name, ByteWriter content) throws IOException {
        try (OutputStream out = files.create(path(name), true)) {
            content.writeTo(out);
        }
    }

    @Override
    public boolean createNew(String name) throws IOException {
        try {
            files.create(path(name), false).close();
            return true;
        } catch (IOException e) {
            // File systems differ in what they throw for a name that is taken.
            if (exists(name)) {
                return false;
            }
            throw e;
        }
    }

    @Override
    public void move(String from, String to) throws IOException {
        files.mkdirs(path(to).getParent());
        if (!files.rename(path(from), path(to))) {
            throw new IOException("could not rename " + from + " to " + to);
        }
    }

    @Override
    public void delete(String name) throws IOException {
        files.delete(path(name), false);
    }

    @Override
    public Optional<Lock> lock() throws IOException {
        return Lease.acquire(this, Lease.BEAT);
    }

    private Path path(String name) {
        return new Path(root, name);
    }
}
