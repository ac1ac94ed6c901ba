package dev.understudy.core.internal.target;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.gateway.ClusterGateway;
import dev.understudy.core.internal.target.UriQuery.Option;
import dev.understudy.core.internal.wire.CredentialsFile;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.Endpoint.Credentials;
import dev.understudy.core.internal.wire.Login;
import dev.understudy.core.internal.wire.Tls;
import java.net.URLDecoder;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * {@code redis[s]://[user:password@]host[:port][/db][?options]} or {@code unix:///path}: a server that somebody else runs.
 *
 * <p>{@link java.net.URI} will not do: it rejects the underscores in Compose's host names, and its errors quote the
 * input. Ours quote none of it, since in a malformed URI any part may be the password.
 */
record UriSpec(Endpoint endpoint, UriQuery query) implements TargetSpec {
    static final int DEFAULT_PORT = 6379;

    private static final int MAX_PORT = 65535;
    private static final Pattern STRAY_PERCENT = Pattern.compile("%(?!\\p{XDigit}{2})");
    private static final Pattern ADDRESS = Pattern.compile(
            "(?:\\[(?<ipv6>[0-9A-Fa-f.]*:[0-9A-Fa-f:.]*(?:%25[\\w.-]+)?)]|(?<name>[\\w.-]+))(?::(?<port>[^/:]*))?(?:/(?<db>.*))?");
    private static final Pattern UNIX = Pattern.compile(
            "(?s)(?:[\\w+]+:(?://(?:(?<login>[^/].*)@(?=/))?)?)?(?<path>/[^?\\x00]+)(?:\\?(?<query>.*))?");
    private static final Pattern LOGIN_OPTION = Pattern.compile("(?i)[?&](?:user(?:name)?|pass(?:word)?)=");

    static UriSpec parse(String uri, int defaultPort) {
        String rest = uri.substring(uri.indexOf("://") + "://".length());
        int at = rest.lastIndexOf('@');
        String login = rest.substring(0, Math.max(at, 0));
        // What follows such an @ is no host, and must not be sent the password.
        if (LOGIN_OPTION.matcher(login).find()) {
            throw invalid("after ?, write @ as %40");
        }
        String[] halves = rest.substring(at + 1).split("\\?", 2);
        Matcher address = address(halves[0]);
        int port = port(address.group("port"), defaultPort);
        UriQuery query = UriQuery.parse(halves.length == 2 ? halves[1] : "");
        String ipv6 = address.group("ipv6");
        return new UriSpec(
                new Endpoint(
                        ipv6 == null ? address.group("name") : ipv6.replace("%25", "%"),
                        port,
                        login(login, query),
                        database(address.group("db"), query),
                        tls(TargetSpec.usesTls(uri), query, TlsFiles.NONE)),
                query);
    }

    /** {@code unix://[user:password@]/path[?options]}, or the path alone. */
    static UriSpec parseUnix(String uri) {
        Matcher parts = UNIX.matcher(uri);
        if (!parts.matches() || parts.group("path").startsWith("//")) {
            throw invalid("a socket's path must be absolute, as in unix:///run/redis.sock");
        }
        UriQuery query = UriQuery.parse(Objects.toString(parts.group("query"), ""));
        Login login = login(Objects.toString(parts.group("login"), ""), query);
        String path = parts.group("path");
        return new UriSpec(
                new Endpoint(
                        uri.startsWith("/") ? path : percentDecode(path),
                        0,
                        login,
                        database(null, query),
                        tls(false, query, TlsFiles.NONE)),
                query);
    }

    @Override
    public Target start() {
        if (query.get(Option.SENTINEL_CREDENTIALS_FILE) != null) {
            throw invalid(Option.SENTINEL_CREDENTIALS_FILE + " is for redis+sentinel://");
        }
        RunningTarget server = RunningTarget.reach(endpoint);
        return switch (Identification.mode(endpoint)) {
            case "cluster" -> GatewayTarget.behind(ClusterGateway.open(endpoint), endpoint, "cluster of " + endpoint);
            case "sentinel" -> throw SentinelSpec.mistakenForAServer(endpoint);
            default -> server;
        };
    }

    @Override
    public UriSpec withTls(TlsFiles defaults) {
        Tls tls = tls(endpoint.tls() != null, query, defaults);
        return new UriSpec(
                new Endpoint(endpoint.host(), endpoint.port(), endpoint.login(), endpoint.database(), tls), query);
    }

    @Override
    public UriSpec withLogin(Credentials login) {
        return new UriSpec(endpoint.withLogin(login), query);
    }

    @Override
    public String toString() {
        return endpoint.toString();
    }

    private static Matcher address(String text) {
        if (text.contains("#")) {
            throw invalid("it takes no #fragment");
        }
        Matcher address = ADDRESS.matcher(text);
        if (!address.matches()) {
            throw invalid("the host must be a name, an IPv4 address, or an IPv6 address in brackets");
        }
        return address;
    }

    private static @Nullable Tls tls(boolean wanted, UriQuery query, TlsFiles defaults) {
        TlsFiles files = query.tlsFiles();
        String name = query.get(Option.SERVER_NAME);
        if (!wanted && (name != null || !files.equals(TlsFiles.NONE))) {
            throw invalid("certificates and server-name= are for rediss://");
        } else if (name != null && !name.matches("[\\w.:-]{1,253}")) {
            throw invalid("server-name= takes a host name");
        }
        return wanted ? new Tls(files.orElse(defaults).forClient(), name) : null;
    }

    private static @Nullable Login login(String userInfo, UriQuery query) {
        Credentials typed = credentials(userInfo, query);
        Path file = query.file(Option.CREDENTIALS_FILE);
        if (file == null) {
            return typed;
        } else if (typed != null && !typed.password().isEmpty()) {
            throw invalid("give either a password or credentials-file=, not both (a user alone is written user:@host)");
        }
        return new CredentialsFile(file, typed == null ? null : typed.user());
    }

    /** Without a colon it is all password, as it is for redis-cli. */
    private static @Nullable Credentials credentials(String userInfo, UriQuery query) {
        String user = query.get(Option.USERNAME);
        String password = query.get(Option.PASSWORD);
        if (user == null && password == null) {
            int colon = userInfo.indexOf(':');
            return credentials(userInfo.substring(0, Math.max(colon, 0)), userInfo.substring(colon + 1));
        } else if (!userInfo.isEmpty()) {
            throw invalid("give the login either before @ or after ?, not both");
        }
        return credentials(Objects.toString(user, ""), Objects.toString(password, ""));
    }

    private static @Nullable Credentials credentials(String user, String password) {
        return user.isEmpty() && password.isEmpty()
                ? null
                : new Credentials(user.isEmpty() ? null : percentDecode(user), percentDecode(password));
    }

    static String percentDecode(String text) {
        if (STRAY_PERCENT.matcher(text).find()) {
            throw invalid("a % must be followed by two hex digits (write % itself as %25)");
        }
        // One char for each byte, so that bytes which are not UTF-8 are found and not replaced. A plus is no space
        // here.
        String encoded = new String(text.getBytes(UTF_8), ISO_8859_1).replace("+", "%2B");
        try {
            byte[] bytes = URLDecoder.decode(encoded, ISO_8859_1).getBytes(ISO_8859_1);
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException e) {
            throw invalid("what is percent-encoded must be UTF-8");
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

    private static int database(@Nullable String path, UriQuery query) {
        Integer inPath =
                path == null || path.isEmpty() ? null : number(path, "the path must be a database number, such as /0");
        String option = query.get(Option.DB);
        if (option == null) {
            return inPath == null ? 0 : inPath;
        }
        int inQuery = number(option, "db= takes a database number");
        if (inPath != null && inPath != inQuery) {
            throw invalid("the path and db= name different databases");
        }
        return inQuery;
    }

    private static int number(String digits, String otherwise) {
        if (!digits.matches("[0-9]{1,9}")) {
            throw invalid(otherwise);
        }
        return Integer.parseInt(digits);
    }

    static CannotRunException invalid(String why) {
        return new CannotRunException("bad Redis URI: " + why);
    }
}
