package warpbridge.job.host;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.UUID;
import java.util.function.BooleanSupplier;

/**
 * A connection to one child process, for R, which cannot keep a model's printing out of its standard output. The child finds a
 * port and a password in its environment, which no other user can read. The port closes once the child has given the password.
 */
final class Loopback {
    private static final int WAIT_MILLIS = 100;
    private static final int PASSWORD_MILLIS = 5000;

    private final ServerSocket port;
    private final String password = UUID.randomUUID().toString();
    private volatile Socket socket;

    Loopback(ProcessBuilder child) throws IOException {
        port = new ServerSocket(0, 0, InetAddress.getByName("127.0.0.1"));
        port.setSoTimeout(WAIT_MILLIS);
        child.environment().put("WARPBRIDGE_WORKER", port.getLocalPort() + " " + password);
    }

    /** Waits for the child for as long as it is {@code alive}. */
    Socket socket(BooleanSupplier alive) throws IOException {
        while (socket == null) {
            if (!alive.getAsBoolean()) {
                throw new IOException("the worker ended before it connected");
            }
            try {
                socket = ifKnown(port.accept());
            } catch (SocketTimeoutException e) {
                // It is still starting.
            }
        }
        port.close();
        return socket;
    }

    private Socket ifKnown(Socket caller) throws IOException {
        byte[] wanted = password.getBytes(StandardCharsets.US_ASCII);
        try {
            caller.setSoTimeout(PASSWORD_MILLIS);
            if (MessageDigest.isEqual(wanted, caller.getInputStream().readNBytes(wanted.length))) {
                caller.setSoTimeout(0);
                caller.setTcpNoDelay(true);
                return caller;
            }
        } catch (IOException e) {
            // It is not the child.
        }
        caller.close();
        return null;
    }

    void close() {
        try (port) {
            if (socket != null) {
                socket.close();
            }
        } catch (IOException e) {
            // It is closed already.
        }
    }
}
