package dev.understudy.proxy.internal.server;

import static dev.understudy.proxy.internal.server.Rig.ask;
import static dev.understudy.proxy.internal.server.Rig.await;
import static dev.understudy.proxy.internal.server.Rig.run;
import static dev.understudy.proxy.internal.server.TestBed.assertAlike;
import static dev.understudy.proxy.internal.server.TestBed.send;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.proxy.internal.server.TestBed.Route;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Clients see the same through the proxy as without it, across a network, and when things go wrong. */
class DifferentialTest {
    private static final Set<Route> BOTH = EnumSet.of(Route.DIRECT, Route.ORDERED);

    /** For what the ordered relay's shared connections and waits are documented to change. */
    private static final Set<Route> DIRECT = EnumSet.of(Route.DIRECT);

    private static final List<String> SCRIPTS = List.of(
            "SET k \"a b\"||GET k|*0|*2|$3|GET|$1|k|INCR k|NOSUCH",
            "INCR n|*2|$3|GET|x|INCR n",
            "INCR n|GET \"n|INCR n",
            "INCR n|QUIT|INCR n",
            "INCR n|SELECT 1|INCR n|SELECT 99|INCR n|RESET|INCR n",
            "INCR n|WATCH n|INCR n|MULTI|INCR n|EXEC|INCR n|MULTI|INCR n|EXEC|INCR n",
            "RPUSH l a|INCR n|BLPOP l 0|INCR n|CLIENT SETNAME me|INCR n|CLIENT GETNAME",
            "CLIENT REPLY OFF|INCR n|CLIENT REPLY SKIP|INCR n|CLIENT REPLY ON|CLIENT REPLY SKIP|INCR n|INCR n|CLIENT REPLY X",
            "CLIENT REPLY OFF|MULTI|INCR n|EXEC|NOSUCH|RESET|GET n",
            "SUBSCRIBE a b|PSUBSCRIBE c*|PING|GET k|UNSUBSCRIBE b|UNSUBSCRIBE|SUNSUBSCRIBE|SUBSCRIBE|PUNSUBSCRIBE|UNSUBSCRIBE x|INCR n",
            "RPUSH l message a b|SUBSCRIBE a|RESET|LRANGE l 0 -1|INCR n",
            "MULTI|SUBSCRIBE a b|EXEC|PING",
            "MULTI|INCR n|RESET|GET n|MULTI|INCR n",
            "DEBUG PROTOCOL attrib|INCR n|WAIT 0 0|INCR n");

    @Test
    void theBytesOfWholeConversations() throws Exception {
        assertAlike(
                BOTH,
                bed -> {
                    bed.busyClient();
                    for (String script : SCRIPTS) {
                        bed.seeBytes(script.replace("|", "\r\n") + "\r\n");
                    }
                },
                "--enable-debug-command",
                "yes");
    }

    @Test
    void attributesAndPushesInResp3() throws Exception {
        assertAlike(
                BOTH,
                bed -> {
                    RespConnection client = bed.busyClient();
                    run(client, "HELLO 3");
                    send(client, "DEBUG PROTOCOL attrib", "INCR n", "DEBUG PROTOCOL push", "INCR n");
                    bed.seeReplies(client, 5);
                    bed.see(client, "CLIENT TRACKING ON", "GET n");
                    run(bed.client(), "INCR n");
                    bed.seeReplies(client, 1);
                },
                "--enable-debug-command",
                "yes");
    }

    @Test
    void aPipelineReachesThePrimaryBeforeAnyOfItIsAnswered() throws Exception {
        assertAlike(DIRECT, bed -> {
            RespConnection client = bed.client();
            run(client, "PING");
            Runnable release = bed.link.holdReplies();
            send(client, Collections.nCopies(2000, "INCR n").toArray(String[]::new));
            send(
                    client,
                    "SELECT 1",
                    "WATCH n",
                    "MULTI",
                    "EXEC",
                    "SUBSCRIBE a b",
                    "UNSUBSCRIBE a",
                    "UNSUBSCRIBE b",
                    "SUBSCRIBE c");
            await("it has subscribed", () -> ask(bed.server, "PUBLISH c news").equals(Reply.integer(1)));
            release.run();
            bed.seeReplies(client, 2010);
        });
    }

    @Test
    void aWriteDoesNotWaitForAnotherClientsReply() throws Exception {
        assertAlike(DIRECT, bed -> {
            List<RespConnection> clients = List.of(bed.busyClient(), bed.busyClient());
            Runnable release = bed.link.holdReplies();
            for (int i = 0; i < clients.size(); i++) {
                send(clients.get(i), "WATCH own" + i, "MULTI", "INCR shared", "EXEC");
                Reply count = Reply.bulk(Integer.toString(i + 1));
                await("it has run", () -> ask(bed.server, "GET shared").equals(count));
            }
            release.run();
            for (RespConnection client : clients) {
                bed.seeReplies(client, 4);
            }
        });
    }

    @Test
    void nothingIsSentInAClientsName() throws Exception {
        List<Object> seen = assertAlike(DIRECT, bed -> {
            ask(bed.server, "ACL SETUSER worker on >w ~* +blpop +incr");
            RespConnection client = bed.client();
            bed.see(client, "AUTH worker w", "INCR n", "BLPOP q 0.01", "INCR n");
            bed.see(Fields.text(ask(bed.server, "CLIENT LIST"))
                    .lines()
                    .filter(line -> line.contains("user=worker"))
                    .count());
            bed.see(ask(bed.server, "ACL LOG"));
        });
        assertThat(seen).endsWith(1L, Reply.array());
    }

    @Test
    void eachClientHasTheRightsThatThePrimaryGaveIt() throws Exception {
        assertAlike(BOTH, bed -> {
            ask(bed.server, "ACL SETUSER bob on >b ~bob:* +get +incr");
            RespConnection bob = bed.busyClient();
            bed.see(
                    bob,
                    "AUTH bob wrong",
                    "INCR n",
                    "AUTH bob b",
                    "INCR n",
                    "MULTI",
                    "INCR bob:n",
                    "EXEC",
                    "CLIENT REPLY OFF",
                    "GET bob:n");
            ask(bed.server, "ACL DELUSER bob");
            bed.seeReplies(bob, 1);
        });
    }

    @Test
    void anOutputLimitEndsOnlyTheClientThatPassedIt() throws Exception {
        List<Object> seen = assertAlike(
                DIRECT,
                bed -> {
                    RespConnection greedy = bed.busyClient();
                    RespConnection bystander = bed.busyClient();
                    bed.see(bystander, "SETRANGE large 3000000 x");
                    bed.see(greedy, "GET large");
                    bed.see(bystander, "INCR n");
                },
                "--client-output-buffer-limit",
                "normal",
                "1mb",
                "0",
                "0");
        assertThat(seen).endsWith("disconnected", Reply.integer(1));
    }

    @Test
    void aFullServerTurnsTheNextClientAway() throws Exception {
        List<Object> seen = assertAlike(BOTH, bed -> {
            RespConnection first = bed.busyClient();
            bed.see(first, "CONFIG SET maxclients 1");
            bed.seeReplies(bed.client(), 2);
            bed.see(first, "INCR n");
        });
        assertThat(seen).contains(new Reply.Err("ERR max number of clients reached"));
    }

    @Test
    void anIdleTimeoutThatThePrimaryKeepsSecretEndsOnlyIdleClients() throws Exception {
        List<Object> seen = assertAlike(
                BOTH,
                bed -> {
                    RespConnection busy = bed.busyClient();
                    RespConnection idle = bed.client();
                    String listing = "CLIENT LIST ID " + Fields.integer(run(idle, "CLIENT ID"), -1);
                    await("the idle one is closed", () -> {
                        run(busy, "GET k");
                        return Fields.text(ask(bed.server, listing)).isEmpty();
                    });
                    bed.seeReplies(idle, 1);
                    bed.see(busy, "CLIENT SETNAME alive");
                },
                "--timeout",
                "1",
                "--hz",
                "100",
                "--rename-command",
                "CONFIG",
                "");
        assertThat(seen).containsExactly("disconnected", Reply.OK);
    }

    @Test
    void aRestartEndsEveryConnectionAndNothingIsSentAgain() throws Exception {
        assertAlike(BOTH, bed -> {
            RespConnection client = bed.busyClient();
            bed.see(client, "SET old 1");
            send(client, "BLPOP q 0");
            await(
                    "it is blocked",
                    () -> Pair.info(bed.server, "blocked_clients").equals("1"));
            bed.server.close();
            bed.seeReplies(client, 1);
            bed.link.moveTo(bed.closeLater(BundledRedis.start()));
            bed.see(bed.busyClient(), "GET old", "RPUSH q a", "LLEN q");
        });
    }

    @Test
    void afterAFailoverNewClientsReachTheNewServerAndOldOnesTheOld() throws Exception {
        List<Object> seen = assertAlike(BOTH, bed -> {
            RespConnection old = bed.busyClient();
            bed.see(old, "INCR n");
            Target promoted = bed.closeLater(BundledRedis.start());
            bed.link.moveTo(promoted);
            for (int i = 0; i < 3; i++) {
                bed.see(bed.busyClient(), "INCRBY n 10", "INCRBY n 10");
                bed.see(old, "INCR n");
            }
            bed.see(ask(bed.server, "GET n"));
            bed.see(ask(promoted, "GET n"));
        });
        assertThat(seen).endsWith(Reply.bulk("4"), Reply.bulk("60"));
    }

    @Test
    void waitCountsOnlyReplicasThatHaveTheClientsWrites() throws Exception {
        List<Object> seen = assertAlike(
                BOTH,
                bed -> {
                    SlowLink toReplica = bed.closeLater(new SlowLink(bed.server, Duration.ZERO));
                    bed.closeLater(BundledRedis.start(
                            "--replicaof",
                            "127.0.0.1",
                            Integer.toString(toReplica.port()),
                            "--repl-diskless-load",
                            "swapdb"));
                    await(
                            "the replica is in step",
                            () -> ask(bed.server, "SET k v", "WAIT 1 50").equals(Reply.integer(1)));
                    List<RespConnection> clients = List.of(bed.busyClient(), bed.busyClient());
                    Runnable thaw = toReplica.holdReplies();
                    for (RespConnection client : clients) {
                        bed.see(client, "INCR n");
                    }
                    for (RespConnection client : clients) {
                        bed.see(client, "WAIT 1 20", "WAIT 1 20");
                    }
                    thaw.run();
                    for (RespConnection client : clients) {
                        bed.see(client, "WAIT 1 0");
                    }
                },
                "--repl-diskless-sync-delay",
                "0",
                "--hz",
                "100");
        assertThat(seen.subList(2, 8))
                .isEqualTo(Stream.of(0, 0, 0, 0, 1, 1).map(Reply::integer).toList());
    }
}
