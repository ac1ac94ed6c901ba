package dev.understudy.core.internal.target;

import java.io.IOException;
import java.io.InputStream;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.stream.Stream;

/**
 * A quick look for Docker, in the places where Testcontainers looks. Testcontainers' own search loads many
 * classes before it gives up, which every run without Docker would have to wait for.
 */
final class DockerSocket {
    static final String LOOPBACK = "(localhost|127\\.[0-9.]+|\\[::1])";

    private static final String UNIX = "unix://";
    private static final String LOCAL = "npipe://.*|(tcp|https?)://" + LOOPBACK + "(:[0-9]+)?/?";

    private DockerSocket() {}

    /** Why no container can run here, or empty if one may. */
    static Optional<String> whyUnusable() {
        Path home = Path.of(System.getProperty("user.home"));
        Optional<String> configured = configuredHost(System.getenv(), home);
        if (configured.isPresent()) {
            return whyUnusable(configured.get());
        }
        boolean found = System.getProperty("os.name").startsWith("Windows")
                ? Files.exists(Path.of("//./pipe/docker_engine"))
                : usualSockets(home).stream().anyMatch(DockerSocket::listens);
        return found ? Optional.empty() : Optional.of("no Docker engine was found that this user can reach");
    }

    static Optional<String> whyUnusable(String host) {
        if (host.startsWith(UNIX)) {
            return listens(Path.of(host.substring(UNIX.length())))
                    ? Optional.empty()
                    : Optional.of("no Docker engine answers at " + host);
        }
        return host.matches(LOCAL)
                ? Optional.empty()
                : Optional.of("the Docker engine is on another machine, and containers are published on loopback only");
    }

    static Optional<String> configuredHost(Map<String, String> environment, Path home) {
        Properties settings = new Properties();
        try (InputStream in = Files.newInputStream(home.resolve(".testcontainers.properties"))) {
            settings.load(in);
        } catch (IOException | IllegalArgumentException ignored) {
            // Most users have no such file.
        }
        return Stream.of(
                        settings.getProperty("tc.host", ""),
                        environment.getOrDefault("TESTCONTAINERS_DOCKER_HOST", ""),
                        environment.getOrDefault("DOCKER_HOST", ""),
                        settings.getProperty("docker.host", ""))
                .filter(host -> !host.isBlank())
                .findFirst();
    }

    private static List<Path> usualSockets(Path home) {
        List<Path> folders = new ArrayList<>(
                List.of(Path.of("/var/run"), home.resolve(".docker/run"), home.resolve(".docker/desktop")));
        String runtime = System.getenv("XDG_RUNTIME_DIR");
        if (runtime != null) {
            folders.add(Path.of(runtime));
        }
        return folders.stream().map(folder -> folder.resolve("docker.sock")).toList();
    }

    /** A stopped Docker Desktop leaves its socket behind, so being there is not enough. */
    private static boolean listens(Path socket) {
        if (!Files.exists(socket)) {
            return false;
        }
        try (SocketChannel channel = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
            return channel.isConnected();
        } catch (IOException e) {
            return false;
        }
    }
}
