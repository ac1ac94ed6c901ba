package dev.understudy.proxy.internal.relay;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.wire.MemoryBudget;
import dev.understudy.proxy.internal.server.ProxyConfig;
import io.netty.channel.embedded.EmbeddedChannel;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class BacklogTest {
    @Test
    void tenThousandClientsThatStopReadingLeaveRoomInTheDefaultBudget() {
        MemoryBudget budget = new MemoryBudget((long) ProxyConfig.DEFAULT_QUEUE_MEGABYTES << 20);
        Backlog backlog = new Backlog(budget);
        EmbeddedChannel channel = new EmbeddedChannel();
        var reads = backlog.readSize().newHandle();
        reads.reset(channel.config());
        assertThat(reads.guess()).isEqualTo(64 * 1024);
        List<Integer> held = new ArrayList<>();
        for (int client = 0; client < 10_000; client++) {
            held.add(reads.guess());
            backlog.update(0, held.get(client));
        }
        assertThat(budget.used()).isLessThan(budget.capacity() * 9 / 10);
        held.forEach(bytes -> backlog.update(bytes, 0));
        assertThat(budget.used()).isZero();
        assertThat(reads.guess()).isEqualTo(64 * 1024);
    }
}
