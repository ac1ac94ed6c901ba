package dev.understudy.core.internal.target;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.reply.Info;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.resp.Reply;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ServerRelationTest {
    @TempDir
    static Path folder;

    private static BundledRedis master;
    private static BundledRedis replica;
    private static BundledRedis last;
    private static BundledRedis stranger;

    @BeforeAll
    static void startAChainAndAStranger() {
        master = start("--unixsocket", folder.resolve("s").toString());
        replica = start(
                "--replicaof", "localhost", Integer.toString(master.endpoint().port()));
        awaitSync(replica);
        last = start(
                "--replicaof", "localhost", Integer.toString(replica.endpoint().port()));
        awaitSync(last);
        stranger = start();
    }

    @AfterAll
    static void stop() {
        Stream.of(last, replica, master, stranger).forEach(Target::close);
    }

    @Test
    void replicationIsSeenInEitherDirectionAndThroughAChain() throws IOException {
        assertThat(between(as("default", master), as("default", replica))).isEqualTo(ServerRelation.REPLICATED);
        assertThat(between(as("default", last), as("default", master))).isEqualTo(ServerRelation.REPLICATED);
        assertThat(between(as("default", master), as("default", last))).isEqualTo(ServerRelation.REPLICATED);
        assertThat(between(as("default", last), as("default", stranger))).isEqualTo(ServerRelation.SEPARATE);
    }

    @Test
    void aReplicaWhoseMasterCannotBeSeenIsRefused() throws IOException {
        assertThat(between(as("noinfo", last), as("default", master))).isEqualTo(ServerRelation.UNKNOWN_MASTER);
        assertThat(between(as("default", last), as("noinfo", master))).isEqualTo(ServerRelation.UNKNOWN_MASTER);
        try (BundledRedis unsynced = start(
                "--replicaof", "localhost", Integer.toString(master.endpoint().port()), "--masterauth", "wrong")) {
            assertThat(between(as("default", unsynced), as("default", master)))
                    .isEqualTo(ServerRelation.UNKNOWN_MASTER);
        }
    }

    @ParameterizedTest
    @CsvSource({"default, default, 0", "default, noinfo, 0", "noinfo, nochannels, 0", "reader, nochannels, 2"})
    void oneServerIsKnownBySocketAndByTcp(String first, String second, int writes) throws IOException {
        Target bySocket = TargetSpec.parse("unix://" + folder.resolve("s"))
                .withLogin(new Endpoint.Credentials(first, "any"))
                .start();
        long before = changes();

        assertThat(between(bySocket, as(second, master))).isEqualTo(ServerRelation.SAME);
        assertThat(changes() - before).isEqualTo(writes);
        assertThat(Identification.ask(master.endpoint(), "DBSIZE")).contains(Reply.integer(0));
        assertThat(between(bySocket, as(second, stranger))).isEqualTo(ServerRelation.SEPARATE);
    }

    @Test
    void serversThatWillShowNothingAreNotTakenToBeSeparate() throws IOException {
        assertThat(between(as("reader", master), as("reader", stranger))).isEqualTo(ServerRelation.UNKNOWN);
    }

    private static ServerRelation between(Target real, Target other) throws IOException {
        return ServerRelation.between(Replication.of(real), Replication.of(other));
    }

    private static Target as(String user, Target server) {
        return TargetSpec.parse("redis://" + user + ":any@127.0.0.1:"
                        + server.endpoint().port())
                .start();
    }

    private static BundledRedis start(String... options) {
        String common = "--repl-diskless-sync no --user noinfo on nopass ~* &* +@all -info"
                + " --user nochannels on nopass ~* +@all -info --user reader on nopass ~* +@read +@connection";
        return BundledRedis.start(Stream.concat(Stream.of(common.split(" ", -1)), Stream.of(options))
                .toArray(String[]::new));
    }

    private static void awaitSync(Target server) {
        Awaitility.await()
                .pollInterval(Duration.ofMillis(5))
                .atMost(Duration.ofSeconds(30))
                .until(() -> info(server, "master_link_status").equals("up"));
    }

    private static long changes() {
        return Long.parseLong(info(master, "rdb_changes_since_last_save"));
    }

    private static String info(Target server, String field) {
        return Info.of(Identification.ask(server.endpoint(), "INFO").orElseThrow())
                .get(field);
    }
}
