package dev.understudy.core.internal.target;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.Shutdown;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.Endpoint.Credentials;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URL;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * The real Redis whose binary ships in the jar, running on loopback and saving nothing.
 *
 * @param pid the process ID of redis-server itself
 */
public record BundledRedis(Target target, long pid) implements Target {
    static final String VERSION = "7.0.15";

    private static final int PORT_ATTEMPTS = 5;

    /**
     * Starts one on a free port.
     *
     * @param arguments more of redis-server's, such as {@code "--maxmemory", "1mb"}. The endpoint logs in with the
     *     password of a {@code --requirepass} among them.
     */
    public static BundledRedis start(String... arguments) {
        for (int attempt = 1; ; attempt++) {
            try {
                return startOn(freePort(), arguments);
            } catch (CannotRunException e) {
                // Redis cannot be told to pick a port, and another process may take ours before Redis binds it.
                if (attempt == PORT_ATTEMPTS || !String.valueOf(e.getMessage()).contains(" in use")) {
                    throw e;
                }
            }
        }
    }

    /** Starts one on this port, such as that of one that has been closed. */
    public static BundledRedis startOn(int port, String... arguments) {
        List<String> options = new ArrayList<>(List.of("--port", Integer.toString(port), "--bind", "127.0.0.1"));
        options.addAll(List.of("--save", "", "--appendonly", "no"));
        options.addAll(List.of(arguments));
        int requirepass = options.lastIndexOf("--requirepass");
        Credentials credentials = requirepass < 0 ? null : new Credentials(null, options.get(requirepass + 1));

        URL binary = binary(System.getProperty("os.name"), System.getProperty("os.arch"));
        try {
            ServerProcess process = ServerProcess.start(binary, options);
            Runnable stopper = Shutdown.stopAtExit(process::stop);
            Endpoint endpoint = new Endpoint("127.0.0.1", port, credentials, 0, null);
            return new BundledRedis(RunningTarget.adopt(endpoint, "bundled", stopper), process.pid());
        } catch (IOException e) {
            throw new CannotRunException("the bundled Redis did not start: " + e.getMessage(), e);
        }
    }

    @Override
    public Endpoint endpoint() {
        return target.endpoint();
    }

    @Override
    public ServerInfo server() {
        return target.server();
    }

    @Override
    public String description() {
        return target.description();
    }

    /** Kills the server, even a suspended one, and returns once its port is free. */
    @Override
    public void close() {
        target.close();
    }

    static URL binary(String osName, String osArch) {
        String os = osName.startsWith("Mac") ? "darwin" : osName.toLowerCase(Locale.ROOT);
        String arch = switch (osArch) {
            case "x86_64" -> "amd64";
            case "aarch64" -> "arm64";
            case "x86", "i386", "i686" -> "386";
            default -> osArch;
        };
        URL binary = BundledRedis.class.getResource("/redis-server-" + VERSION + "-" + os + "-" + arch);
        if (binary == null) {
            throw new CannotRunException("no Redis is bundled for " + osName + " on " + osArch);
        }
        return binary;
    }

    /** A loopback port that is free now, such as for a cluster's bus. */
    public static int freePort() {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        } catch (IOException e) {
            throw new CannotRunException("cannot find a free port for the bundled Redis: " + e.getMessage(), e);
        }
    }
}
