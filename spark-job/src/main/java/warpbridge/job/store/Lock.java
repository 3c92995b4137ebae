package warpbridge.job.store;

import java.io.Closeable;
import java.io.IOException;

/** The right to write into a result folder. It ends when its holder dies, however that happens. */
interface Lock extends Closeable {
    /** False if another run took the folder while this one was stalled. */
    boolean isHeld() throws IOException;
}
