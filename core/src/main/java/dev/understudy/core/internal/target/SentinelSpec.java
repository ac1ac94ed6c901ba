package dev.understudy.core.internal.target;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.gateway.SentinelGateway;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.Endpoint.Credentials;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * {@code redis[s]+sentinel://[user:password@]host[:port][,host[:port]…]/master[/db]}: whichever server is master.
 *
 * @param sentinels each with the master's login, database and trust
 */
record SentinelSpec(List<UriSpec> sentinels, String master) implements TargetSpec {
    private static final int DEFAULT_PORT = 26379;
    private static final Pattern FORM = Pattern.compile(
            "(?is)(?<scheme>\\w+)\\+sentinel://(?<login>.*@)?(?<hosts>[^/@]+)/(?<master>[\\w.:-]+)(?<db>[/?][^@]*)?");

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

    @Override
    public Target start() {
        Endpoint access = sentinels.get(0).endpoint();
        String password = System.getenv("UNDERSTUDY_SENTINEL_PASSWORD");
        Credentials login = password == null
                ? access.credentials()
                : new Credentials(System.getenv("UNDERSTUDY_SENTINEL_USER"), password);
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
    public TargetSpec withTrust(Path certificates) {
        return new SentinelSpec(
                sentinels.stream()
                        .map(sentinel -> sentinel.withTrust(certificates))
                        .toList(),
                master);
    }

    @Override
    public String toString() {
        Endpoint first = sentinels.get(0).endpoint();
        return (first.tls() == null ? "redis" : "rediss") + "+sentinel://"
                + sentinels.stream()
                        .map(sentinel -> sentinel.endpoint().address())
                        .collect(Collectors.joining(","))
                + "/" + master + (first.database() == 0 ? "" : "/" + first.database());
    }
}
