package dev.understudy.cli;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.target.Target;
import java.net.InetSocketAddress;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flag of {@code proxy} for cluster-mode clients that reach it through a port mapping or by a name. */
final class AnnounceOption {
    private static final int MAX_PORT = 65_535;
    private static final Pattern ADDRESS =
            Pattern.compile("(?:\\[(?<ipv6>[0-9A-Fa-f:.]+)]|(?<name>[\\w.-]+))(?::(?<port>[1-9]\\d{0,4}))?");

    @Option(
            names = "--announce",
            paramLabel = "HOST[:PORT]",
            description =
                    "Before a cluster, tell cluster-mode clients to find all slots here. Default: where each client came in.")
    private @Nullable String address;

    /** The primary, which is closed if the flag does not suit it. */
    Target applyTo(Target primary) {
        try {
            if (address != null) {
                announce(primary, address);
            }
            return primary;
        } catch (CannotRunException e) {
            primary.close();
            throw e;
        }
    }

    private static void announce(Target primary, String address) {
        Matcher parts = ADDRESS.matcher(address);
        int port = parts.matches() ? Integer.parseInt(Objects.requireNonNullElse(parts.group("port"), "0")) : -1;
        if (port < 0 || port > MAX_PORT) {
            throw new CannotRunException("--announce takes HOST or HOST:PORT, with a port from 1 to " + MAX_PORT
                    + " and an IPv6 address in brackets");
        } else if (!primary.isCluster()) {
            throw new CannotRunException(
                    "--announce is for a primary that is a cluster, and " + primary.description() + " is none");
        }
        String host = Objects.requireNonNullElse(parts.group("name"), parts.group("ipv6"));
        primary.announce(InetSocketAddress.createUnresolved(host, port));
    }
}
