package dev.understudy.core.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.stream.Stream;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.jspecify.annotations.Nullable;

/**
 * Where a server listens and how to log in to it.
 *
 * @param host a name, an IP address, or the absolute path of a Unix socket, whose port is then 0
 * @param tls how to speak TLS to it, or null for plain TCP
 */
public record Endpoint(
        String host,
        int port,
        @Nullable Login login,
        int database,
        @Nullable Tls tls) {

    /** What AUTH takes. Without a user, the password is the default user's. */
    public record Credentials(@Nullable String user, String password) implements Login {
        @Override
        public Credentials current() {
            return this;
        }

        @Override
        public String toString() {
            return (user == null ? "" : user) + ":***";
        }
    }

    public static Endpoint loopback(int port) {
        return new Endpoint("127.0.0.1", port, null, 0, null);
    }

    /** What to log in with now. It may read a file. */
    public @Nullable Credentials credentials() {
        return login == null ? null : login.current();
    }

    public boolean isUnixSocket() {
        return host.startsWith("/");
    }

    /** Another server, reached with the same login and trust. */
    public Endpoint at(String otherHost, int otherPort) {
        return new Endpoint(otherHost, otherPort, login, database, tls);
    }

    public Endpoint inDatabase(int other) {
        return new Endpoint(host, port, login, other, tls);
    }

    public Endpoint withLogin(@Nullable Login other) {
        return new Endpoint(host, port, other, database, tls);
    }

    /**
     * A connection that is logged in, on its database and in this protocol.
     *
     * @throws LoginException if the server turns us away
     */
    public RespConnection connect(Protocol protocol, Duration timeout) throws IOException {
        RespConnection connection = new RespConnection(open(timeout), timeout);
        try {
            for (byte[][] command : identity(protocol).handshake()) {
                if (connection.call(command) instanceof Reply.Err error) {
                    throw refusal(Ascii.text(command[0]), error);
                }
            }
            return connection;
        } catch (IOException e) {
            connection.close();
            throw ConnectionFailures.isAboutCertificates(e)
                    ? new LoginException(ConnectionFailures.atFirstContact(this, "our login", e), e)
                    : e;
        }
    }

    /** That of a connection as this endpoint's user, in its database. */
    public Identity identity(Protocol protocol) {
        Credentials credentials = credentials();
        Stream<String> words = credentials == null
                ? Stream.empty()
                : Stream.concat(Stream.ofNullable(credentials.user()), Stream.of(credentials.password()));
        return new Identity(
                words.map(word -> new Reply.Bulk(word.getBytes(UTF_8))).toList(), database, protocol);
    }

    /** The URI without its credentials, safe to print. */
    @Override
    public String toString() {
        if (isUnixSocket()) {
            return "unix://" + host + (database == 0 ? "" : "?db=" + database);
        }
        return (tls == null ? "redis://" : "rediss://") + address() + (database == 0 ? "" : "/" + database);
    }

    public String address() {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }

    /** The failure for this server's error to a command that we cannot do without. */
    public IOException refusal(String command, Reply.Err error) {
        // "Unknown command" goes on to quote the arguments, and those of AUTH are secret.
        String message =
                this + " refused " + command + ": " + error.text().replaceFirst("(?s), with args beginning with.*", "");
        if (login instanceof CredentialsFile file && !file.problem().isEmpty()) {
            message += " (" + file.problem() + ")";
        }
        boolean aboutLogin = command.equals("AUTH")
                || error.code().equals("NOAUTH")
                || error.code().equals("NOPERM");
        return aboutLogin ? new LoginException(message) : new IOException(message);
    }

    /** A socket that is connected, through TLS if that is asked for, and not yet logged in. */
    public Socket open(Duration timeout) throws IOException {
        try {
            return isUnixSocket()
                    ? new UnixSocket(host)
                    : openTcp((int) Math.min(timeout.toMillis(), Integer.MAX_VALUE));
        } catch (IOException e) {
            String message = "cannot connect to " + this + ": " + ConnectionFailures.atConnect(e);
            throw ConnectionFailures.isAboutCertificates(e)
                    ? new LoginException(message, e)
                    : new IOException(message, e);
        }
    }

    private Socket openTcp(int timeoutMillis) throws IOException {

        Socket socket = new Socket();
        try {
            socket.connect(new InetSocketAddress(host, port), timeoutMillis);
            socket.setSoTimeout(timeoutMillis);
            return tls == null ? socket : secure(socket, tls);
        } catch (IOException e) {
            socket.close();
            throw e;
        }
    }

    private Socket secure(Socket socket, Tls settings) throws IOException {
        String name = settings.nameFor(host);
        SSLSocket secured = (SSLSocket) settings.context().getSocketFactory().createSocket(socket, name, port, true);
        SSLParameters parameters = secured.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        secured.setSSLParameters(parameters);
        try {
            secured.startHandshake();
        } catch (IOException e) {
            throw new IOException(ConnectionFailures.atTlsHandshake(name, e), e);
        }
        return secured;
    }
}
