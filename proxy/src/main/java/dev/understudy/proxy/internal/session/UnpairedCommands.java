package dev.understudy.proxy.internal.session;

import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.proxy.internal.order.CallQueue;
import dev.understudy.proxy.internal.order.KeyAccess;
import dev.understudy.proxy.internal.order.PrimaryCall;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The commands of a connection whose replies can no longer be matched with them, such as a monitor's. None is compared.
 * Nothing tells when one of its writes has run, so all other commands race with it for a while, and then every key is
 * suspect.
 */
public final class UnpairedCommands {
    /** A command that does not block is taken to have run within this time. */
    static final long SETTLING_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final ObserverContext observers;
    private final CallQueue queue;
    private @Nullable PrimaryCall writing;
    private long lastWrite;
    private boolean untilTheEnd;

    /** The connection must have no other call in flight. */
    public UnpairedCommands(ObserverContext observers, CallQueue queue) {
        this.observers = observers;
        this.queue = queue;
    }

    /** For a command that has been {@link ObserverContext#received}. */
    public void add(Exchange exchange, long now) {
        exchange.count(Objects.requireNonNullElse(exchange.type().unmirrored(), Reason.CONNECTION_STATE));
        untilTheEnd |= exchange.role() == SessionRole.BLOCKING && exchange.mayBlock();
        if (exchange.type().writes() || exchange.role() == SessionRole.EXEC) {
            addWrite(now);
        }
    }

    /** Any key may be written at any time until the connection ends. */
    void addUnknown(long now) {
        untilTheEnd = true;
        addWrite(now);
    }

    void addWrite(long now) {
        lastWrite = now;
        if (writing == null) {
            writing = observers.sequencer().sent(queue, KeyAccess.EVERYTHING, false, now);
        }
    }

    public void tick(long now) {
        if (!untilTheEnd && now - lastWrite > SETTLING_NANOS) {
            end(now);
        }
    }

    public void end(long now) {
        if (writing != null) {
            observers.answered(writing, JournalEntry.Gap.EVERYTHING, now);
            writing = null;
        }
    }
}
