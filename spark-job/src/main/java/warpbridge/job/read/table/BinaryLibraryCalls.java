package warpbridge.job.read.table;

import java.io.EOFException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.Objects;
import warpbridge.job.read.rows.RowFault;
import warpbridge.job.storage.StorageFailure;
import warpbridge.job.text.InputFile;
import warpbridge.run.InputException;

/** Calls into a library for a binary format. Those throw anything at all when a file is damaged. */
public final class BinaryLibraryCalls {
    @FunctionalInterface
    public interface Call<T> {
        T run() throws IOException;
    }

    private BinaryLibraryCalls() {}

    public static <T> T call(InputFile file, String format, Call<T> call) {
        try {
            return call.run();
        } catch (InputException | NotDraws | RowFault e) {
            throw e;
        } catch (EOFException e) {
            throw file.unreadable(e);
        } catch (IOException | RuntimeException | StackOverflowError e) {
            for (Throwable cause = e; cause != null; cause = cause.getCause()) {
                if (cause instanceof StorageFailure || cause instanceof FileNotFoundException) {
                    throw file.unreadable((IOException) cause);
                }
            }
            String reason =
                    Objects.toString(e.getMessage(), "").lines().findFirst().orElse("its structure is broken");
            reason = reason.substring(0, Math.min(200, reason.length())).replaceAll("\\p{Cc}", "?");
            throw new InputException(
                    file.name(),
                    "the " + format + " file is cut short, damaged or uses a feature that is not supported (" + reason
                            + ")",
                    "Copy it again, or write it with the usual compression.");
        } catch (OutOfMemoryError e) {
            throw new InputException(
                    file.name(),
                    "the " + format + " file is damaged, or has a part too large for this heap",
                    "Copy it again, or give Java more memory.");
        }
    }
}
