package dev.understudy.core.internal.gateway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.wire.Endpoint;
import java.io.IOException;
import java.util.Comparator;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class TopologyTest {
    private static final Endpoint SEED = Endpoint.loopback(7000);
    private static final String HEALTHY = """
            a :7000@17000 myself,master - 0 0 1 connected 0-99 101 [100-<-b]
            b ::1:7001@17001,second master - 0 1 2 connected 100 102-16383 [100->-a]
            c 127.0.0.1:7002@17002,,shard-id=1 slave b 0 1 2 connected
            d 127.0.0.1:7003@17003 master - 0 1 0 connected
            e :0@0 master,noaddr - 0 1 0 disconnected
            """;
    private static final String FAILED_OVER = """
            a :7000@17000 myself,master - 0 0 1 connected 0-99 101
            b ::1:7001@17001 master,fail - 0 1 2 disconnected
            c 127.0.0.1:7002@17002 master - 0 1 3 connected 100 102-16383
            """;

    @Test
    void listsMastersWithAndWithoutSlots() throws IOException {
        Topology topology = Topology.parse(HEALTHY, SEED);
        Endpoint second = SEED.at("::1", 7001);
        assertThat(topology.masters()).containsExactly(SEED, second, Endpoint.loopback(7003));
        assertThat(topology.owner(100)).isEqualTo(second);
        assertThat(topology.owner(101)).isEqualTo(SEED);
        assertThat(topology.mastersAt("second:7001")).containsExactly(second);
        assertThat(topology.mastersAt("?:7001")).containsExactly(second);
        assertThat(topology.mastersAt(":7001")).containsExactly(second);
        assertThat(topology.mastersAt("127.0.0.1:7002")).isEmpty();
    }

    @Test
    void listsLiveNodesInOneOrderWhicheverNodeIsAsked() throws IOException {
        String reordered = HEALTHY.lines().sorted(Comparator.reverseOrder()).collect(Collectors.joining("\n"));
        assertThat(Topology.parse(reordered, SEED).liveNodes())
                .hasSizeGreaterThan(2)
                .isEqualTo(Topology.parse(HEALTHY, SEED).liveNodes());
    }

    @Test
    void tellsAFailoverAndAViewFromBeforeIt() throws IOException {
        Topology before = Topology.parse(HEALTHY, SEED);
        Topology after = Topology.parse(FAILED_OVER, SEED);
        assertThat(after.hasLostAMasterOf(before)).isTrue();
        assertThat(before.hasLostAMasterOf(before)).isFalse();
        assertThat(before.isBehind(after)).isTrue();
        assertThat(after.isBehind(before)).isFalse();
    }

    @Test
    void refusesAClusterWithNoSlotsOrImpossibleOnes() {
        String node = "a :7000@17000 myself,master - 0 0 0 connected";
        assertThatThrownBy(() -> Topology.parse(node, SEED)).hasMessage("no node serves a slot");
        assertThatThrownBy(() -> Topology.parse(node + " 0-16384", SEED)).isInstanceOf(IOException.class);
    }
}
