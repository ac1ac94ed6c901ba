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
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.jspecify.annotations.Nullable;

/**
 * Where a server listens and how to log in to it.
 *
 * @param host a name, an IP address, or the absolute path of a Unix socket, whose port is then 0
 * @param tls the trust to verify the server's certificate with, or null for plain TCP
 */
public record Endpoint(
        String host,
        int port,
        @Nullable Credentials credentials,
        int database,
        @Nullable SSLContext tls) {

    /** What AUTH takes. Without a user, the password is the default user's. */
    public record Credentials(@Nullable String user, String password) {
        @Override
        public String toString() {
            return (user == null ? "" : user) + ":***";
        }
    }

    public static Endpoint loopback(int port) {
        return new Endpoint("127.0.0.1", port, null, 0, null);
    }

    public boolean isUnixSocket() {
        return host.startsWith("/");
    }

    /** Another server, reached with the same login and trust. */
    public Endpoint at(String otherHost, int otherPort) {
        return new Endpoint(otherHost, otherPort, credentials, database, tls);
    }

    public Endpoint inDatabase(int other) {
        return new Endpoint(host, port, credentials, other, tls);
    }

    public Endpoint withLogin(@Nullable Credentials login) {
        return new Endpoint(host, port, login, database, tls);
    }

    /** A connection that is logged in, on its database and in this protocol. */
    public RespConnection connect(Protocol protocol, Duration timeout) throws IOException {
        RespConnection connection = new RespConnection(open(timeout), timeout);
        try {
            for (byte[][] command : identity(protocol).handshake()) {
                if (connection.call(command) instanceof Reply.Err error) {
                    throw new IOException(this + " refused " + Ascii.text(command[0]) + ": " + withoutArguments(error));
                }
            }
            return connection;
        } catch (IOException e) {
            connection.close();
            throw e;
        }
    }

    /** That of a connection as this endpoint's user, in its database. */
    public Identity identity(Protocol protocol) {
        Stream<String> login = credentials == null
                ? Stream.empty()
                : Stream.concat(Stream.ofNullable(credentials.user()), Stream.of(credentials.password()));
        return new Identity(
                login.map(word -> new Reply.Bulk(word.getBytes(UTF_8))).toList(), database, protocol);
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

    /** "Unknown command" goes on to quote the arguments, and those of AUTH are secret. */
    private static String withoutArguments(Reply.Err error) {
        return error.text().replaceFirst("(?s), with args beginning with.*", "");
    }

    /** A socket that is connected, through TLS if that is asked for, and not yet logged in. */
    public Socket open(Duration timeout) throws IOException {
        try {
            return isUnixSocket()
                    ? new UnixSocket(host)
                    : openTcp((int) Math.min(timeout.toMillis(), Integer.MAX_VALUE));
        } catch (IOException e) {
            throw new IOException("cannot connect to " + this + ": " + ConnectionFailures.atConnect(e), e);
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

    private Socket secure(Socket socket, SSLContext trust) throws IOException {
        SSLSocket secured = (SSLSocket) trust.getSocketFactory().createSocket(socket, host, port, true);
        SSLParameters parameters = secured.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        secured.setSSLParameters(parameters);
        try {
            secured.startHandshake();
        } catch (IOException e) {
            throw new IOException(ConnectionFailures.atTlsHandshake(host, e), e);
        }
        return secured;
    }
}
