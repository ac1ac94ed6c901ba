package dev.understudy.core.internal.target;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.gateway.SentinelGateway;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.wire.CredentialsFile;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.Endpoint.Credentials;
import dev.understudy.core.internal.wire.Login;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * {@code redis[s]+sentinel://[user:password@]host[:port][,host[:port]…]/master[/db]}: whichever server is master.
 *
 * @param sentinels each with the master's login, database and trust
 */
record SentinelSpec(List<UriSpec> sentinels, String master) implements TargetSpec {
    private static final int DEFAULT_PORT = 26379;
    private static final String NAME = "[\\w.:-]+";
    private static final Pattern FORM =
            Pattern.compile("(?is)(?<scheme>\\w+)\\+sentinel://(?<login>.*@)?(?<hosts>[^/@]+)/(?<master>" + NAME
                    + ")(?<db>[/?][^@]*)?");

    static SentinelSpec parse(String uri) {
        Matcher form = FORM.matcher(uri);
        if (!form.matches()) {
            throw new CannotRunException(
                    "bad Sentinel URI: write redis[s]+sentinel://[user:password@]host[:port][,host[:port]...]/master[/db]");
        }
        String start = form.group("scheme") + "://" + Objects.toString(form.group("login"), "");
        String database = Objects.toString(form.group("db"), "");
        return new SentinelSpec(
                Stream.of(form.group("hosts").split(",", -1))
                        .map(host -> UriSpec.parse(start + host + database, DEFAULT_PORT))
                        .toList(),
                form.group("master"));
    }

    /** The refusal of a sentinel that was named as a server. It holds no data, and its clients would go round a proxy. */
    static CannotRunException mistakenForAServer(Endpoint sentinel) {
        List<String> names = Fields.elements(
                        Identification.ask(sentinel, "SENTINEL", "MASTERS").orElse(null))
                .stream()
                .map(state -> Fields.text(Fields.get(state, "name")))
                .filter(name -> name.matches(NAME))
                .sorted()
                .toList();
        String start = scheme(sentinel) + sentinel.address() + "/";
        return new CannotRunException(
                sentinel + " is a sentinel, which holds no data. For the master that it watches, write " + start
                        + (names.isEmpty() ? "MASTER" : String.join(" or " + start, names)));
    }

    @Override
    public Target start() {
        Endpoint access = sentinels.get(0).endpoint();
        Login login = sentinelLogin();
        List<Endpoint> endpoints = sentinels.stream()
                .map(UriSpec::endpoint)
                .map(sentinel -> new Endpoint(sentinel.host(), sentinel.port(), login, 0, sentinel.tls()))
                .toList();
        return GatewayTarget.behind(SentinelGateway.open(endpoints, master, access), access, toString());
    }

    @Override
    public TargetSpec withLogin(Credentials login) {
        return new SentinelSpec(
                sentinels.stream().map(sentinel -> sentinel.withLogin(login)).toList(), master);
    }

    @Override
    public TargetSpec withTls(TlsFiles defaults) {
        return new SentinelSpec(
                sentinels.stream().map(sentinel -> sentinel.withTls(defaults)).toList(), master);
    }

    @Override
    public String toString() {
        Endpoint first = sentinels.get(0).endpoint();
        return scheme(first)
                + sentinels.stream()
                        .map(sentinel -> sentinel.endpoint().address())
                        .collect(Collectors.joining(","))
                + "/" + master + (first.database() == 0 ? "" : "/" + first.database());
    }

    private static String scheme(Endpoint sentinel) {
        return (sentinel.tls() == null ? "redis" : "rediss") + "+sentinel://";
    }

    private @Nullable Login sentinelLogin() {
        String password = System.getenv("UNDERSTUDY_SENTINEL_PASSWORD");
        if (password != null) {
            return new Credentials(System.getenv("UNDERSTUDY_SENTINEL_USER"), password);
        }
        Path file = sentinels.get(0).query().file(UriQuery.Option.SENTINEL_CREDENTIALS_FILE);
        return file == null ? sentinels.get(0).endpoint().login() : new CredentialsFile(file, null);
    }
}
