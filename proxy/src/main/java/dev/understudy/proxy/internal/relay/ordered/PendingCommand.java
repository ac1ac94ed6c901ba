package dev.understudy.proxy.internal.relay.ordered;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.proxy.internal.journal.BudgetedReader;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A command in flight on an {@link Upstream}, and what is to be done with its reply. */
abstract class PendingCommand {
    /** The locks that it holds. Of several commands that are sent together, the last has those of all. */
    final @Nullable LockRequest lock;

    PendingCommand(@Nullable LockRequest lock) {
        this.lock = lock;
    }

    /** The client that is passed the reply's bytes as they come, if any is. */
    @Nullable
    ClientOutput recipient() {
        return null;
    }

    /** As {@link BudgetedReader#onReply}. */
    abstract void onReply(byte[] frame, @Nullable Reason cut);

    /** The connection ended first. The command may have run, so it is never sent again. */
    abstract void onLoss();

    /** A call of the proxy's own. If it is lost, so is the connection, and there is nothing more to do. */
    static PendingCommand then(Consumer<byte[]> action) {
        return orNull(frame -> {
            if (frame != null) {
                action.accept(frame);
            }
        });
    }

    /** A call of the proxy's own, whose action is given null if it is lost. */
    static PendingCommand orNull(Consumer<byte @Nullable []> action) {
        return new PendingCommand(null) {
            @Override
            void onReply(byte[] frame, @Nullable Reason cut) {
                action.accept(frame);
            }

            @Override
            void onLoss() {
                action.accept(null);
            }
        };
    }
}
