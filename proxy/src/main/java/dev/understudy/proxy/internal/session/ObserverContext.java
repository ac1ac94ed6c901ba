package dev.understudy.proxy.internal.session;

import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.wire.MemoryBudget;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.journal.CommandTypes;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.proxy.internal.order.PrimaryCall;
import dev.understudy.proxy.internal.order.Sequencer;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * What the observers of all connections share.
 *
 * @param onAnswer is run after each answer, to have the sequencer advanced soon
 */
public record ObserverContext(
        CommandTypes types, MemoryBudget budget, Sequencer sequencer, Findings findings, Runnable onAnswer) {
    private static final int LATENCY_SAMPLING = 16;

    /** Counts a client's command, before the primary can have run it. */
    public void received(Exchange exchange, long now) {
        findings.received(1);
        exchange.sent(now);
    }

    /** As {@link Sequencer#answered}. */
    public void answered(PrimaryCall call, @Nullable JournalEntry entry, long now) {
        if (entry instanceof Exchange exchange
                && exchange.role() == SessionRole.STATELESS
                && ThreadLocalRandom.current().nextInt(LATENCY_SAMPLING) == 0) {
            findings.primaryLatency().record(now - exchange.sentAt());
        }
        sequencer.answered(call, entry, now);
        onAnswer.run();
    }
}
