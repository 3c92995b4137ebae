package warpbridge.job.store;

import java.io.IOException;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;

/** Finds the file system of a folder that the user named. The name is taken literally, spaces and colons included. */
final class Folders {
    private static final Pattern WITH_SCHEME = Pattern.compile("(?s)([A-Za-z][A-Za-z0-9+.-]+):(?://([^/]*))?(/.*)");

    private Folders() {}

    /** @param hadoop null makes a name without a scheme local */
    static Folder at(String name, Configuration hadoop) throws IOException {
        if (name.isEmpty()) {
            throw new IOException("the name is empty");
        }
        try {
            Matcher uri = WITH_SCHEME.matcher(name.matches("\\w+://[^/]*") ? name + "/" : name);
            if (uri.matches()) {
                return "file".equalsIgnoreCase(uri.group(1))
                        ? new LocalFolder(Path.of(uri.group(3)))
                        : remote(
                                uri.group(1),
                                uri.group(2),
                                uri.group(3),
                                hadoop == null ? new Configuration() : hadoop);
            }
            boolean local = hadoop == null
                    || "file".equals(FileSystem.getDefaultUri(hadoop).getScheme());
            return local ? new LocalFolder(Path.of(name).toAbsolutePath()) : remote(null, null, name, hadoop);
        } catch (IllegalArgumentException | UnsupportedOperationException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    private static Folder remote(String scheme, String authority, String path, Configuration hadoop)
            throws IOException {
        var root = new org.apache.hadoop.fs.Path(
                scheme, authority == null || authority.isEmpty() ? null : authority, path);
        try {
            FileSystem files = root.getFileSystem(hadoop);
            return new HadoopFolder(files, files.makeQualified(root));
        } catch (RuntimeException e) {
            // An unknown host or a missing connector.
            throw new IOException(e.getMessage(), e);
        }
    }
}
