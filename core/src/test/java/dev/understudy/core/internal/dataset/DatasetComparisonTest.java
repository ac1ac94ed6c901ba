package dev.understudy.core.internal.dataset;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.compare.TwoServers;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class DatasetComparisonTest {
    @RegisterExtension
    static final TwoServers SERVERS = new TwoServers();

    private static final String MANY_KEYS = "EVAL \"for i=1,3000 do redis.call('SET', 'k'..i, i) end\" 0";

    @Test
    void equalDataOverManyPagesAndDatabasesMatches() throws IOException {
        SERVERS.onBoth(MANY_KEYS + "; SELECT 3; SADD s a b c d e; HSET h a 1; SELECT 31; ZADD z 1 a");

        assertThat(comparison().differences(Duration.ZERO)).isEmpty();
        TwoServers.run(SERVERS.second(), "FLUSHALL");
        assertThat(comparison().differences(Duration.ZERO)).hasSize(3003);
    }

    @Test
    void eachDifferingKeyIsReportedOnceInWhicheverDatabase() throws IOException {
        SERVERS.onBoth(MANY_KEYS);
        TwoServers.run(SERVERS.first(), "SELECT 2; SET lost v");
        TwoServers.run(SERVERS.second(), "SET k1234 x; DEL k7; SET \"\\xff\" v; SELECT 31; SET far v");

        assertThat(comparison().differences(Duration.ZERO))
                .extracting(DatasetComparison.Finding::describe)
                .containsExactlyInAnyOrder(
                        "key \"k1234\" in database 0: another value",
                        "key \"k7\" in database 0: the key is missing",
                        "key \"\\xff\" in database 0: the key should not exist",
                        "key \"lost\" in database 2: the key is missing",
                        "key \"far\" in database 31: the key should not exist");
    }

    @Test
    void worksWithoutInfoAndMemory() throws IOException {
        SERVERS.onBoth("ACL SETUSER plain on nopass ~* +@all -info -memory; AUTH plain any; SELECT 9; RPUSH l a");
        TwoServers.run(SERVERS.second(), "RPUSH l b");

        assertThat(comparison().differences(Duration.ZERO)).hasSize(1);
    }

    @Test
    void aServerThatWillNotListItsKeysIsAnErrorAndNoMatch() throws IOException {
        TwoServers.run(SERVERS.second(), "SET k v; ACL SETUSER blind on nopass ~* +@all -scan; AUTH blind any");

        assertThatThrownBy(() -> comparison().differences(Duration.ZERO))
                .isInstanceOf(IOException.class)
                .hasMessageContainingAll("SCAN", "NOPERM");
    }

    private static DatasetComparison comparison() {
        return new DatasetComparison(SERVERS.first(), SERVERS.second(), false);
    }
}
