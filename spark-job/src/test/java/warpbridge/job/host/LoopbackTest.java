package warpbridge.job.host;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.IOException;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;

class LoopbackTest {
    @Test
    void onlyTheCallerWithThePasswordIsHeard() throws IOException {
        ProcessBuilder child = new ProcessBuilder();
        Loopback loopback = new Loopback(child);
        String[] address = child.environment().get("WARPBRIDGE_WORKER").split(" ");
        int port = Integer.parseInt(address[0]);
        try (Socket stranger = new Socket("127.0.0.1", port);
                Socket own = new Socket("127.0.0.1", port)) {
            stranger.getOutputStream()
                    .write(("x".repeat(address[1].length()) + "s").getBytes(StandardCharsets.US_ASCII));
            own.getOutputStream().write((address[1] + "o").getBytes(StandardCharsets.US_ASCII));
            assertEquals('o', loopback.socket(() -> true).getInputStream().read());
        } finally {
            loopback.close();
        }
    }

    @Test
    void aChildThatHasEndedIsNotWaitedFor() throws IOException {
        Loopback loopback = new Loopback(new ProcessBuilder());
        assertThrows(IOException.class, () -> loopback.socket(() -> false));
        loopback.close();
    }
}
