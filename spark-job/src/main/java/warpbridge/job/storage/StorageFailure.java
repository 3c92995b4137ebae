package warpbridge.job.storage;

import java.io.IOException;

/** The storage failed several times running, which says nothing about the file. */
public final class StorageFailure extends IOException {
    StorageFailure(int attempts, IOException last) {
        super(attempts + " attempts failed: " + last.getMessage(), last);
    }
}
