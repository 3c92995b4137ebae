package warpbridge.job.storage;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.SeekableByteChannel;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.IOUtils;
import warpbridge.job.compare.Entry;

/** One of Hadoop's file systems. It carries the settings that differ from Hadoop's defaults to the executors. */
public final class HadoopStorage implements Storage {
    private final String scheme;
    private final String authority;
    private final HashMap<String, String> settings = new HashMap<>();
    private transient Configuration configuration;

    public HadoopStorage(String scheme, String authority, HadoopSettings given) {
        this.scheme = scheme;
        this.authority = authority == null || authority.isEmpty() ? null : authority;
        configuration = given == null ? new Configuration() : given.configuration();
        for (Map.Entry<String, String> setting : configuration) {
            String[] sources = configuration.getPropertySources(setting.getKey());
            if (sources == null || sources.length != 1 || !sources[0].endsWith("-default.xml")) {
                settings.put(setting.getKey(), setting.getValue());
            }
        }
    }

    /** The file system of paths that name none, unless that is the local one. */
    public static Optional<HadoopStorage> ofDefault(HadoopSettings hadoop) {
        URI uri = FileSystem.getDefaultUri(hadoop.configuration());
        return "file".equals(uri.getScheme())
                ? Optional.empty()
                : Optional.of(new HadoopStorage(uri.getScheme(), uri.getAuthority(), hadoop));
    }

    public String workingFolder() throws IOException {
        return fileSystem().getWorkingDirectory().toUri().getPath();
    }

    @Override
    public Optional<Entry> find(String path) throws IOException {
        FileSystem files = fileSystem();
        try {
            return Optional.of(entry(Retries.of(() -> files.getFileStatus(path(path)))));
        } catch (FileNotFoundException | IllegalArgumentException e) {
            // HDFS rejects some names, such as a pattern with a colon, that no file can have.
            return Optional.empty();
        }
    }

    @Override
    public List<Entry> list(String folder) throws IOException {
        FileSystem files = fileSystem();
        return Arrays.stream(Retries.of(() -> files.listStatus(path(folder))))
                .map(HadoopStorage::entry)
                .toList();
    }

    @Override
    public SeekableByteChannel open(String path) throws IOException {
        FileSystem files = fileSystem();
        long size = Retries.of(() -> files.getFileStatus(path(path))).getLen();
        return new Channel(() -> files.open(path(path)), size);
    }

    @Override
    public OutputStream create(String path) throws IOException {
        return fileSystem().create(path(path), true);
    }

    @Override
    public boolean createNew(String path) throws IOException {
        try {
            fileSystem().create(path(path), false).close();
            return true;
        } catch (IOException e) {
            // File systems differ in what they throw for a name that is taken.
            if (find(path).isPresent()) {
                return false;
            }
            throw e;
        }
    }

    @Override
    public void move(String from, String to) throws IOException {
        fileSystem().mkdirs(path(to).getParent());
        if (!fileSystem().rename(path(from), path(to))) {
            throw new IOException("could not rename " + from + " to " + to);
        }
    }

    @Override
    public void delete(String path) throws IOException {
        fileSystem().delete(path(path), false);
    }

    @Override
    public String prefix() {
        return scheme + "://" + (authority == null ? "" : authority);
    }

    private Path path(String path) {
        return new Path(scheme, authority, path);
    }

    private synchronized FileSystem fileSystem() throws IOException {
        if (configuration == null) {
            configuration = new Configuration();
            settings.forEach(configuration::set);
        }
        try {
            return path("/").getFileSystem(configuration);
        } catch (RuntimeException e) {
            // An unknown host or a missing connector.
            throw new IOException(e.getMessage(), e);
        }
    }

    private static Entry entry(FileStatus status) {
        return new Entry(
                status.getPath().getName(), status.isDirectory(), status.getLen(), status.getModificationTime());
    }

    private static final class Channel implements SeekableByteChannel {
        /**
         * HDFS sends a stream's bytes ahead of the reader, by a socket's buffers of a few megabytes, and a seek wastes them.
         * So reads ask for their exact range until this many bytes have followed each other.
         */
        private static final long STREAM_AFTER = 8 << 20;

        private final Retries.Read<FSDataInputStream> opener;
        private final long size;
        private FSDataInputStream in;
        private long position;
        private long lastJump;
        private boolean open = true;

        Channel(Retries.Read<FSDataInputStream> opener, long size) {
            this.opener = opener;
            this.size = size;
        }

        /** Fills the buffer, since jHDF takes one read to be enough. */
        @Override
        public int read(ByteBuffer target) throws IOException {
            if (position >= size) {
                return -1;
            }
            int count = (int) Math.min(target.remaining(), size - position);
            if (target.hasArray()) {
                Retries.of(() -> fill(target.array(), target.arrayOffset() + target.position(), count));
                target.position(target.position() + count);
            } else {
                target.put(Retries.of(() -> fill(new byte[count], 0, count)));
            }
            position += count;
            return count;
        }

        /** A stream that has failed is dropped, so that the next attempt has a new connection. */
        private byte[] fill(byte[] bytes, int from, int count) throws IOException {
            in = in == null ? opener.run() : in;
            try {
                if (position - lastJump < STREAM_AFTER) {
                    in.readFully(position, bytes, from, count);
                    return bytes;
                }
                if (in.getPos() != position) {
                    in.seek(position);
                }
                in.readFully(bytes, from, count);
                return bytes;
            } catch (IOException e) {
                IOUtils.closeStream(in);
                in = null;
                throw e;
            }
        }

        @Override
        public long position() {
            return position;
        }

        @Override
        public SeekableByteChannel position(long next) {
            lastJump = next == position ? lastJump : next;
            position = next;
            return this;
        }

        @Override
        public long size() {
            return size;
        }

        @Override
        public int write(ByteBuffer source) {
            throw new NonWritableChannelException();
        }

        @Override
        public SeekableByteChannel truncate(long length) {
            throw new NonWritableChannelException();
        }

        @Override
        public boolean isOpen() {
            return open;
        }

        @Override
        public void close() throws IOException {
            open = false;
            IOUtils.closeStream(in);
        }
    }
}
