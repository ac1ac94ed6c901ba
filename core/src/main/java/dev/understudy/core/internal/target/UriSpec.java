package dev.understudy.core.internal.target;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.gateway.ClusterGateway;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.Endpoint.Credentials;
import java.net.URLDecoder;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * {@code redis[s]://[user:password@]host[:port][/db]}: a server that somebody else runs.
 *
 * <p>{@link java.net.URI} will not do: it rejects the underscores in Compose's host names, and its errors quote the
 * input. Ours quote none of it, since in a malformed URI any part may be the password.
 */
record UriSpec(Endpoint endpoint) implements TargetSpec {
    static final int DEFAULT_PORT = 6379;

    private static final int MAX_PORT = 65535;
    private static final Pattern STRAY_PERCENT = Pattern.compile("%(?!\\p{XDigit}{2})");
    private static final Pattern ADDRESS = Pattern.compile(
            "(?:\\[(?<ipv6>[0-9A-Fa-f.]*:[0-9A-Fa-f:.]*(?:%25[\\w.-]+)?)]|(?<name>[\\w.-]+))(?::(?<port>[^/:]*))?(?:/(?<db>.*))?");

    static UriSpec parse(String uri, int defaultPort) {
        int schemeEnd = uri.indexOf("://");
        boolean tls = uri.substring(0, schemeEnd).equalsIgnoreCase("rediss");
        String rest = uri.substring(schemeEnd + "://".length());
        int at = rest.lastIndexOf('@');
        Credentials credentials = at < 0 ? null : credentials(rest.substring(0, at));
        Matcher address = address(rest.substring(at + 1));
        String ipv6 = address.group("ipv6");
        return new UriSpec(new Endpoint(
                ipv6 == null ? address.group("name") : ipv6.replace("%25", "%"),
                port(address.group("port"), defaultPort),
                credentials,
                database(address.group("db")),
                tls ? Trust.ofJdk() : null));
    }

    @Override
    public Target start() {
        RunningTarget server = RunningTarget.reach(endpoint);
        return Identification.isClusterNode(endpoint)
                ? GatewayTarget.behind(ClusterGateway.open(endpoint), endpoint, "cluster of " + endpoint)
                : server;
    }

    @Override
    public UriSpec withTrust(Path certificates) {
        return endpoint.tls() != null
                ? new UriSpec(new Endpoint(
                        endpoint.host(),
                        endpoint.port(),
                        endpoint.credentials(),
                        endpoint.database(),
                        Trust.of(certificates)))
                : this;
    }

    @Override
    public UriSpec withLogin(Credentials login) {
        return new UriSpec(endpoint.withLogin(login));
    }

    @Override
    public String toString() {
        return endpoint.toString();
    }

    private static Matcher address(String text) {
        if (text.contains("?") || text.contains("#")) {
            throw invalid("it takes no ?query or #fragment");
        }
        Matcher address = ADDRESS.matcher(text);
        if (!address.matches()) {
            throw invalid("the host must be a name, an IPv4 address, or an IPv6 address in brackets");
        }
        return address;
    }

    /** Without a colon it is all password, as it is for redis-cli. */
    private static @Nullable Credentials credentials(String userInfo) {
        int colon = userInfo.indexOf(':');
        String user = colon <= 0 ? null : percentDecode(userInfo.substring(0, colon));
        String password = percentDecode(userInfo.substring(colon + 1));
        return user == null && password.isEmpty() ? null : new Credentials(user, password);
    }

    private static String percentDecode(String text) {
        if (STRAY_PERCENT.matcher(text).find()) {
            throw invalid("a % in the user or password must be followed by two hex digits (write % itself as %25)");
        }
        // One char for each byte, so that bytes which are not UTF-8 are found and not replaced. A plus is no space
        // here.
        String encoded = new String(text.getBytes(UTF_8), ISO_8859_1).replace("+", "%2B");
        try {
            byte[] bytes = URLDecoder.decode(encoded, ISO_8859_1).getBytes(ISO_8859_1);
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException e) {
            throw invalid("the user and password must be UTF-8");
        }
    }

    private static int port(@Nullable String digits, int defaultPort) {
        if (digits == null) {
            return defaultPort;
        }
        int port = digits.matches("[0-9]{1,5}") ? Integer.parseInt(digits) : 0;
        if (port < 1 || port > MAX_PORT) {
            throw invalid("the port must be a number from 1 to " + MAX_PORT);
        }
        return port;
    }

    private static int database(@Nullable String digits) {
        if (digits == null || digits.isEmpty()) {
            return 0;
        }
        if (!digits.matches("[0-9]{1,9}")) {
            throw invalid("the path must be a database number, such as /0");
        }
        return Integer.parseInt(digits);
    }

    private static CannotRunException invalid(String why) {
        return new CannotRunException("bad Redis URI: " + why);
    }
}
