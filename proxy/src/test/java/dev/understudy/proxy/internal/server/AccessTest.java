package dev.understudy.proxy.internal.server;

import static dev.understudy.proxy.internal.server.Rig.ask;
import static dev.understudy.proxy.internal.server.Rig.pipeline;
import static dev.understudy.proxy.internal.server.Rig.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A client has the rights that the primary gave to it, and never those of a lane's other users or of the proxy. */
class AccessTest {
    private static final int ENOUGH_TO_REACH_A_LANE = 50;

    private BundledRedis primary;
    private BundledRedis shadow;
    private Rig rig;

    @BeforeEach
    void start() throws IOException {
        primary = BundledRedis.start("--requirepass", "root");
        shadow = BundledRedis.start("--requirepass", "another");
        ask(primary, "ACL SETUSER alice on >a ~alice:* +@all", "ACL SETUSER bob on >b ~bob:* +get +incr +acl");
        rig = new Rig(primary, shadow);
    }

    @AfterEach
    void stop() throws Exception {
        try (Rig closing = rig) {
            assertThat(closing.mismatches()).isEmpty();
        } finally {
            primary.close();
            shadow.close();
        }
    }

    @Test
    void aClientThatHasNotLoggedInIsRefusedThoughOthersAndTheProxyHave() throws Exception {
        RespConnection root = loggedIn("AUTH root", "INCR n");

        assertThat(codes(rig.client(), "INCR n", "AUTH wrong", "INCR n", "HELLO 3 AUTH default wrong", "INCR n"))
                .containsExactly("NOAUTH", "WRONGPASS", "NOAUTH", "WRONGPASS", "NOAUTH");
        assertThat(codes(root, "RESET", "INCR n")).containsExactly("", "NOAUTH");
        assertThat(rig.count(Reason.REFUSED)).isEqualTo(5);
        assertThat(ask(shadow, "GET n")).isEqualTo(Reply.bulk(Integer.toString(ENOUGH_TO_REACH_A_LANE)));
    }

    @Test
    void eachUserKeepsToTheirOwnKeysEvenWhenTheyChangeUserMidPipeline() throws Exception {
        RespConnection alice = loggedIn("HELLO 2 AUTH alice a", "INCR alice:n");
        RespConnection bob = loggedIn("AUTH bob b", "INCR bob:n");

        assertThat(codes(bob, "GET alice:n", "GET bob:n", "DEL bob:n")).containsExactly("NOPERM", "", "NOPERM");
        assertThat(codes(
                        alice,
                        "GET alice:n",
                        "AUTH bob b",
                        "GET alice:n",
                        "AUTH alice wrong",
                        "GET alice:n",
                        "GET bob:n"))
                .containsExactly("", "", "NOPERM", "WRONGPASS", "NOPERM", "");
    }

    @Test
    void aTransactionThatTheUserMayNotOpenRunsAsSingleCommands() throws Exception {
        RespConnection bob = loggedIn("AUTH bob b", "INCR bob:n");

        assertThat(codes(bob, "MULTI", "INCR bob:n", "EXEC", "INCR bob:n"))
                .containsExactly("NOPERM", "", "EXECABORT", "");
    }

    @Test
    void aChangedPasswordKeepsOldClientsInAndNewOnesOut() throws Exception {
        RespConnection alice = loggedIn("AUTH alice a", "INCR alice:n");
        ask(primary, "ACL SETUSER alice resetpass >new");

        assertThat(codes(rig.client(), "AUTH alice a", "GET alice:n")).containsExactly("WRONGPASS", "NOAUTH");
        // No lane can be opened for this database with the old password.
        run(alice, "SELECT 1");
        for (int i = 1; i <= ENOUGH_TO_REACH_A_LANE; i++) {
            assertThat(run(alice, "INCR alice:n")).isEqualTo(Reply.integer(i));
        }
    }

    @Test
    void aLaneOpenedWhileNoPasswordWasNeededLetsNoNewClientIn() throws Exception {
        RespConnection root = loggedIn("AUTH root", "PING");
        run(root, "ACL SETUSER default nopass");
        RespConnection early = loggedIn("PING", "INCR n");
        run(root, "ACL SETUSER default resetpass >root");

        assertThat(codes(rig.client(), "GET n", "GET n")).containsOnly("NOAUTH");
        assertThat(codes(early, "GET n")).containsOnly("");
    }

    @Test
    void aStrangerCannotMakeTheProxyWaitForALargeValue() throws Exception {
        RespConnection stranger = rig.client();
        stranger.sendRaw(Ascii.bytes("*2\r\n$4\r\nECHO\r\n$500000000\r\n"));

        assertThat(stranger.read()).isEqualTo(new Reply.Err("ERR Protocol error: unauthenticated bulk length"));
        assertThat(codes(rig.client(), "AUTH root", "ECHO " + "x".repeat(20_000)))
                .containsOnly("");
    }

    @Test
    void aDeletedUserIsDisconnected() throws Exception {
        RespConnection alice = loggedIn("AUTH alice a", "INCR alice:n");

        ask(primary, "ACL DELUSER alice");

        assertThatThrownBy(alice::read).hasMessageContaining("closed");
    }

    private RespConnection loggedIn(String login, String work) throws IOException {
        RespConnection client = rig.client();
        run(client, login);
        for (int i = 0; i < ENOUGH_TO_REACH_A_LANE; i++) {
            assertThat(run(client, work)).isNotInstanceOf(Reply.Err.class);
        }
        return client;
    }

    private static List<String> codes(RespConnection client, String... lines) throws IOException {
        return pipeline(client, List.of(lines)).stream()
                .map(reply -> reply instanceof Reply.Err error ? error.code() : "")
                .toList();
    }
}
