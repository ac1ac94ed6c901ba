package dev.understudy.core.internal.target;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.wire.Endpoint;
import org.jspecify.annotations.Nullable;

/**
 * A server that a user's shell command runs in the foreground.
 *
 * @param address where it will listen, or null for a free loopback port
 */
record StartedSpec(String command, @Nullable UriSpec address) implements TargetSpec {
    private static final String PORT = "{port}";

    @Override
    public Target start() {
        if (address == null && !command.contains(PORT)) {
            throw new CannotRunException("--start needs " + PORT
                    + " where its command takes the port, or else --target with the server's URI");
        }
        Endpoint endpoint = address == null ? Endpoint.loopback(BundledRedis.freePort()) : address.endpoint();
        return new StartedServer(command.replace(PORT, Integer.toString(endpoint.port())), endpoint);
    }

    @Override
    public TargetSpec withTls(TlsFiles defaults) {
        return address == null ? this : new StartedSpec(command, address.withTls(defaults));
    }

    /** The command may hold a password. */
    @Override
    public String toString() {
        return "the server of --start";
    }
}
