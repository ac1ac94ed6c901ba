package dev.understudy.proxy.internal.server;

import static dev.understudy.proxy.internal.server.Rig.PATIENCE;
import static dev.understudy.proxy.internal.server.Rig.ask;
import static dev.understudy.proxy.internal.server.Rig.pipeline;
import static dev.understudy.proxy.internal.server.Rig.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.reply.Info;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.JedisCluster;

/** A real cluster, as a target and on each side of the proxy. */
class ClusterTest {
    private static LocalCluster nodes;
    private static Target cluster;
    private static BundledRedis single;

    @BeforeAll
    static void startServers() throws Exception {
        nodes = new LocalCluster(0, "--cluster-node-timeout", "15000", "--hz", "100");
        cluster = nodes.target();
        single = BundledRedis.start("--hz", "100");
    }

    @AfterAll
    static void stopServers() {
        cluster.close();
        nodes.close();
        single.close();
    }

    @BeforeEach
    void emptyServers() throws IOException {
        for (Target server : List.of(cluster, single)) {
            ask(server, "FLUSHALL", "SCRIPT FLUSH", "FUNCTION FLUSH");
        }
    }

    @ParameterizedTest
    @EnumSource(Protocol.class)
    void answersAsOneServerDoes(Protocol protocol) throws IOException {
        List<String> lines =
                """
                SET a 1; SET b 2; SET c 3; SET {}x 4; SET a{b}{c} 5; MGET b a{b}{c}; DBSIZE; KEYS a{*; SCAN 0 MATCH c
                MULTI; INCR a; PING; MULTI; EXEC; MULTI; NOSUCH; INCR a; EXEC; MULTI; INCR b; DISCARD; EXEC
                WATCH c; INCR c; MULTI; INCR c; EXEC; WATCH c; MULTI; INCR c; EXEC; BLPOP none 0.01
                EVAL "return 1" 1 a; EVALSHA e0e1f9fabfc9d4800c877a703b823ac0578ff8db 1 b
                SCRIPT EXISTS e0e1f9fabfc9d4800c877a703b823ac0578ff8db no
                FUNCTION LOAD "#!lua name=l\\nredis.register_function('f', function() return 7 end)"
                FCALL f 1 a; FCALL f 1 b; FCALL f 1 c; CLUSTER INFO; INFO cluster; INFO keyspace
                SSUBSCRIBE a; SSUBSCRIBE b; SUBSCRIBE news; SSUBSCRIBE c; SUNSUBSCRIBE b; SUNSUBSCRIBE b; SUNSUBSCRIBE c
                SUNSUBSCRIBE; PING; SSUBSCRIBE; RESET; GET a; FLUSHALL; RANDOMKEY; SET b 1; RANDOMKEY
                """.lines().flatMap(line -> Stream.of(line.split("; ", -1))).toList();
        try (RespConnection expected = single.endpoint().connect(protocol, PATIENCE);
                RespConnection actual = cluster.endpoint().connect(protocol, PATIENCE)) {
            assertThat(pipeline(actual, lines)).isEqualTo(pipeline(expected, lines));
        }
    }

    @Test
    void scansEveryMaster() throws IOException {
        try (RespConnection client = connect()) {
            pipeline(
                    client,
                    IntStream.range(0, 300).mapToObj(n -> "SET k" + n + " v").toList());
            Set<Reply> keys = new HashSet<>();
            String cursor = "0";
            do {
                Reply page = run(client, "SCAN " + cursor);
                keys.addAll(Fields.elements(Fields.get(page, 1)));
                cursor = Fields.text(Fields.get(page, 0));
            } while (!cursor.equals("0"));
            assertThat(keys).hasSize(300);
        }
    }

    @Test
    void carriesMessagesAndWakesBlockedClients() throws IOException {
        try (RespConnection plain = connect();
                RespConnection sharded = connect();
                RespConnection blocked = connect()) {
            run(plain, "SUBSCRIBE a");
            run(sharded, "SSUBSCRIBE b");
            blocked.send(Rig.command("BLPOP c 0"));
            blocked.flush();
            assertThat(ask(cluster, "PUBLISH a one")).isEqualTo(Reply.integer(1));
            assertThat(ask(cluster, "RPUSH c three", "SPUBLISH b two")).isEqualTo(Reply.integer(1));
            assertThat(Fields.get(plain.read(), 2)).isEqualTo(Reply.bulk("one"));
            assertThat(Fields.get(sharded.read(), 2)).isEqualTo(Reply.bulk("two"));
            assertThat(Fields.get(blocked.read(), 1)).isEqualTo(Reply.bulk("three"));
        }
    }

    @Test
    void givesNoClientRightsThatItDidNotLogInFor() throws IOException {
        ask(cluster, "ACL SETUSER reader on >pw ~* +get +exec +multi");
        ask(cluster, "ACL SETUSER solo on >pw ~* +incr +exec");
        ask(nodes.ownerOf("a"), "ACL SETUSER solo off");
        try (RespConnection client = connect()) {
            run(client, "SET a 1", "AUTH reader pw");
            for (String key : List.of("a", "b", "c")) {
                assertThat(Fields.text(run(client, "INCR " + key))).startsWith("NOPERM");
            }
            assertThat(Fields.text(run(client, "MULTI", "INCR b", "EXEC"))).startsWith("EXECABORT");
            run(client, "HELLO 2 AUTH solo pw");
            assertThat(Fields.text(run(client, "INCR a"))).matches("NO(AUTH|PERM) .*");
            assertThat(run(client, "MULTI", "INCR b", "EXEC")).isInstanceOf(Reply.Err.class);
        }
        assertThat(ask(cluster, "GET a")).isEqualTo(Reply.bulk("1"));
        assertThat(ask(cluster, "DBSIZE")).isEqualTo(Reply.integer(1));
    }

    @Test
    void keepsOrderBehindACommandThatMustWaitForAMove() throws Exception {
        try (RespConnection client = connect()) {
            run(client, "MSET {m}1 old {m}2 old");
            LocalCluster.Move move = nodes.beginMove("{m}1");
            move.carry("{m}2");
            assertThat(run(client, "GET {m}2")).isEqualTo(Reply.bulk("old"));
            Stream.of("MSET {m}1 first {m}2 first", "SET {m}1 second", "MGET {m}1 {m}2")
                    .forEach(line -> client.send(Rig.command(line)));
            assertThat(client.poll(Duration.ofMillis(100))).isNull();
            move.finish();
            assertThat(List.of(client.read(), client.read(), client.read()))
                    .containsExactly(Reply.OK, Reply.OK, Reply.array(Reply.bulk("second"), Reply.bulk("first")));
        }
    }

    @Test
    void runsAScriptOnceThoughItsErrorLooksLikeARedirection() throws IOException {
        String script = "EVAL \"redis.call('incr', KEYS[1]) return redis.error_reply('TRYAGAIN later')\" 1 a";
        assertThat(ask(cluster, script, "GET a")).isEqualTo(Reply.bulk("1"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void reshardingUnderLoadLosesNothingAndRaisesNoAlarm(boolean asPrimary) throws Exception {
        int clients = 4;
        try (Rig rig = asPrimary ? new Rig(cluster, single) : new Rig(single, cluster);
                Appenders load = new Appenders(rig.proxy.port(), clients)) {
            for (int move = 0; move < 3; move++) {
                load.awaitProgress();
                nodes.moveSlotOf(Appenders.list(move % clients));
            }
            load.awaitProgress();
            assertThat(load.stopAndVerify(asPrimary ? cluster : single)).isEqualTo(load.acknowledged.get());
            assertThat(load.failures).hasValue(0);
            assertThat(rig.mismatches()).isEmpty();
            assertThat(load.stopAndVerify(cluster)).isEqualTo(load.acknowledged.get());
            assertThat(rig.settled().counts().matched())
                    .isGreaterThan(rig.settled().commands() * 9 / 10);
            assertThat(rig.proxy.compareDatasets().mismatched()).isZero();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aDifficultWorkloadOnHotKeysShowsNothingButTheClustersLimits(boolean asPrimary) throws Exception {
        try (Rig rig = asPrimary ? new Rig(cluster, single) : new Rig(single, cluster)) {
            new Workload(4, 8, true).run(rig.proxy.port());
            assertThat(rig.mismatches())
                    .allMatch(group -> !asPrimary && group.matches(".* (cross-slot|cluster-limit) .*"));
            assertThat(rig.settled().counts().matched())
                    .isGreaterThan(rig.settled().commands() / 10);
        }
    }

    @Test
    void answersAPipelineThatIsFarLargerThanItsBuffers() throws IOException {
        String value = "x".repeat(256 * 1024);
        List<String> keys = List.of("a", "b", "c");
        try (RespConnection client = connect()) {
            for (String key : keys) {
                client.call("SET", key, key + value);
            }
            IntStream.range(0, 300).forEach(n -> client.send(Rig.command("GET " + keys.get(n % 3))));
            for (int n = 0; n < 300; n++) {
                assertThat(client.read()).isEqualTo(Reply.bulk(keys.get(n % 3) + value));
            }
        }
    }

    @Test
    void reportsWhatAClusterWouldRefuseByKeyPatternAndNothingAfterIt() throws Exception {
        try (Rig rig = new Rig(single, cluster)) {
            RespConnection client = rig.client();
            for (int n = 1; n <= 3; n++) {
                run(client, "MSET user:" + n + " x cart:" + n + " y", "GET user:" + n, "APPEND cart:" + n + " z");
            }
            run(client, "MSET a 1 b 2", "MSET {t}a 1 {t}b 2", "MULTI", "INCR a", "INCR b", "EXEC", "GET a");
            run(client, "MULTI", "DBSIZE", "INCR c", "EXEC", "GET c", "SELECT 1", "SET c 9", "SELECT 0", "GET c");
            assertThat(rig.settled().groups())
                    .map(group ->
                            group.command() + " " + group.kind() + " [" + group.keyPattern() + "] " + group.count())
                    .containsExactlyInAnyOrder(
                            "MSET cross-slot [cart:* user:*] 3",
                            "MSET cross-slot [a b] 1",
                            "EXEC cross-slot [a b] 1",
                            "DBSIZE cluster-limit [] 1",
                            "SELECT cluster-database [] 1");
            rig.awaitMatch(client, "GET cart:1");
        }
    }

    @Test
    void passesOnAClusterPrimarysRefusalAndDoesNotMirrorTheCommand() throws Exception {
        try (Rig rig = new Rig(cluster, single)) {
            assertThat(run(rig.client(), "MSET a 1 b 2")).isEqualTo(ask(nodes.ownerOf("a"), "MSET a 1 b 2"));
            for (String refused : List.of("SELECT 1", "MONITOR", "CLIENT REPLY OFF", "CLIENT TRACKING ON")) {
                assertThat(Fields.text(run(rig.client(), refused))).contains("not allowed in cluster mode");
            }
            assertThat(Fields.text(run(rig.client(), "MULTI", "SET a 1", "SET b 2", "EXEC")))
                    .startsWith("CROSSSLOT");
            assertThat(rig.mismatches()).isEmpty();
            assertThat(ask(single, "DBSIZE")).isEqualTo(Reply.integer(0));
        }
    }

    @Test
    void movingKeysExcuseWhatKeysListsButNotItsFailure() throws Exception {
        try (Impostor faulty = new Impostor(single);
                Rig rig = new Rig(cluster, faulty.target())) {
            RespConnection client = rig.client();
            for (String reply : List.of("*1\r\n$1\r\nk\r\n", "-ERR broken\r\n")) {
                faulty.conduct = (command, real) -> Arguments.is(command, 0, "keys") ? Ascii.bytes(reply) : null;
                run(client, "KEYS *");
                rig.settled();
            }
            assertThat(rig.count(Reason.NONDETERMINISTIC)).isEqualTo(1);
            assertThat(rig.mismatches()).containsExactly("KEYS error-vs-success x1");
        }
    }

    @Test
    void catchesAFaultInAClusterShadow() throws Exception {
        try (Rig rig = new Rig(single, cluster)) {
            rig.awaitMatch(rig.client(), "SET k right");
            ask(nodes.ownerOf("k"), "SET k wrong");
            run(rig.client(), "GET k");
            assertThat(rig.mismatches()).containsExactly("GET value x1");
        }
    }

    @Test
    void refusesOneClusterOnBothSides() {
        try (Target again = nodes.target()) {
            assertThatThrownBy(() -> new Rig(cluster, again)).hasMessageContaining("same server");
        }
    }

    @Test
    @SuppressWarnings("deprecation") // It is the class that most applications have.
    void jedisClusterWorksThroughTheProxyAndNeverGoesRoundIt() throws Exception {
        try (Rig rig = new Rig(cluster, single);
                JedisCluster jedis =
                        new JedisCluster(new HostAndPort("127.0.0.1", rig.proxy.port()), (int) PATIENCE.toMillis())) {
            IntStream.range(0, 50).forEach(n -> jedis.incr("k" + n));
            nodes.moveSlotOf("k7");

            assertThat(jedis.incr("k7")).isEqualTo(2);
            assertThat(jedis.getClusterNodes()).containsOnlyKeys("127.0.0.1:" + rig.proxy.port());
            assertThat(rig.mismatches()).isEmpty();
            assertThat(ask(single, "DBSIZE")).isEqualTo(Reply.integer(50));
        }
    }

    @ParameterizedTest
    @EnumSource(Protocol.class)
    void namesTheProxyWhereTheClientCameInOrAsAnnouncedAndNeverANode(Protocol protocol) throws Exception {
        try (Target own = nodes.target();
                Rig rig = new Rig(own, single)) {
            RespConnection client = rig.client(protocol);
            assertThat(Fields.text(run(client, "CLUSTER NODES")))
                    .matches("\\w{40} 127.0.0.1:" + rig.proxy.port() + "@0 myself,master .* 0-16383\n");
            own.announce(InetSocketAddress.createUnresolved("front.test", 0));
            assertThat(Fields.text(run(client, "CLUSTER NODES"))).contains(" front.test:" + rig.proxy.port() + "@");
            own.announce(InetSocketAddress.createUnresolved("front.test", 443));

            Reply node = Fields.get(Fields.get(run(client, "CLUSTER SLOTS"), 0), 2);
            assertThat(Fields.elements(node))
                    .startsWith(Reply.bulk("front.test"), Reply.integer(443), run(client, "CLUSTER MYID"));
            Reply shardNode = Fields.get(Fields.get(Fields.get(run(client, "CLUSTER SHARDS"), 0), "nodes"), 0);
            assertThat(Fields.get(shardNode, "endpoint")).isEqualTo(Reply.bulk("front.test"));
            assertThat(Info.of(run(client, "CLUSTER INFO")).fields())
                    .containsEntry("cluster_state", "ok")
                    .containsEntry("cluster_size", "1");
            assertThat(run(client, "READONLY", "SET a 1", "CLUSTER COUNTKEYSINSLOT 15495"))
                    .isEqualTo(Reply.integer(1));
            assertThat(Fields.text(run(client, "CLUSTER RESET"))).contains("not allowed in cluster mode");
            assertThat(Fields.text(run(client, "ACL SETUSER bare on nopass", "AUTH bare x", "CLUSTER SLOTS")))
                    .startsWith("NOPERM");
        }
    }

    @ParameterizedTest
    @CsvSource({"unknown-endpoint, '\"\"', ''", "hostname, '\"\"', ?", "hostname, localhost, localhost"})
    void followsARedirectionThatGivesNoAddress(String type, String name, String host) throws Exception {
        ask(
                cluster,
                "SET {r}1 moved",
                "CONFIG SET cluster-preferred-endpoint-type " + type + " cluster-announce-hostname " + name);
        Target source = nodes.ownerOf("{r}1");
        LocalCluster.Move move = nodes.beginMove("{r}1");
        try {
            move.carry("{r}1");
            Rig.await(
                    "the node names the other so",
                    () -> Fields.text(ask(source, "GET {r}1")).matches("ASK \\d+ " + Pattern.quote(host) + ":\\d+"));

            assertThat(ask(cluster, "GET {r}1")).isEqualTo(Reply.bulk("moved"));
        } finally {
            move.finish();
            ask(cluster, "CONFIG SET cluster-preferred-endpoint-type ip cluster-announce-hostname \"\"");
        }
    }

    @Test
    void keepsLongRepliesAndLongMessagesApart() throws IOException {
        String text = "x".repeat(1 << 20);
        try (RespConnection client = cluster.endpoint().connect(Protocol.RESP3, PATIENCE);
                RespConnection sender = connect()) {
            for (String key : List.of("a", "b", "c")) {
                client.call("SET", key, key + text);
                run(client, "SSUBSCRIBE " + key);
            }
            List<String> keys = List.of("a", "b", "c", "c", "b", "a", "a", "c", "b");
            keys.forEach(key -> client.send(Rig.command("GET " + key)));
            client.flush();
            for (String key : keys) {
                sender.call("SPUBLISH", key, text);
            }

            List<Reply> replies = new ArrayList<>();
            List<Reply> messages = new ArrayList<>();
            while (replies.size() + messages.size() < 2 * keys.size()) {
                Reply frame = client.read();
                (frame instanceof Reply.Push ? messages : replies).add(frame);
            }
            assertThat(replies)
                    .isEqualTo(keys.stream().map(key -> Reply.bulk(key + text)).toList());
            assertThat(messages).allMatch(message -> Reply.bulk(text).equals(Fields.get(message, 2)));
        }
    }

    @Test
    void saysOnceThatItsLoginFailsAndOnceThatARotatedFileWorks(@TempDir Path folder) throws Exception {
        ask(cluster, "ACL SETUSER watcher reset on >old ~* +@all");
        Path file = Files.writeString(folder.resolve("login"), "watcher\nold\n");
        List<String> notices = new CopyOnWriteArrayList<>();
        try (Target watched = TargetSpec.parse(nodes.masters.get(0).endpoint() + "?credentials-file=" + file)
                .start()) {
            watched.viaGateway().orElseThrow().onLoginNotice(notices::add);
            ask(cluster, "ACL SETUSER watcher resetpass >new");
            Rig.await("the failure is told", () -> !notices.isEmpty());
            Files.writeString(file, "watcher\nnew\n");
            Rig.await("the cure is told", () -> notices.size() > 1);

            assertThat(notices)
                    .satisfiesExactly(
                            first -> assertThat(first)
                                    .startsWith("Our login to the cluster fails: ")
                                    .contains("WRONGPASS"),
                            second -> assertThat(second).isEqualTo("Our login to the cluster works again."));
            assertThat(ask(watched, "ACL WHOAMI")).isEqualTo(Reply.bulk("watcher"));
        }
    }

    private static RespConnection connect() throws IOException {
        return cluster.endpoint().connect(Protocol.RESP2, PATIENCE);
    }
}
