package dev.understudy.proxy.internal.playback;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.wire.Identity;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.proxy.internal.session.ClientState;
import dev.understudy.proxy.internal.session.EntryBuilder;
import dev.understudy.proxy.internal.session.ObserverContext;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.RespConnection;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import java.util.List;

/** The connection on which one recorded client subscribes on the reference, and hears its messages. */
final class ListeningConnection extends ReferenceConnection {
    private static final byte[][] QUIT = RespConnection.command("QUIT");

    private final ClientState state = new ClientState();
    private final EntryBuilder entries;
    private final Protocol spoken;
    private boolean leaving;

    ListeningConnection(
            ReferenceFeed feed, Channel channel, Identity login, Protocol spoken, ObserverContext observers) {
        super(feed, channel, login);
        this.spoken = spoken;
        entries = new EntryBuilder(observers, state);
    }

    /** For a command that subscribes or unsubscribes. Channels belong to no database. */
    Turn change(Exchange exchange) {
        return new Turn(this, 0, spoken) {
            @Override
            int send(long now) {

                feed.sent(exchange, now);
                state.subscriptions().expect(exchange.command());
                write(exchange.command());
                return 1;
            }

            @Override
            void end(List<byte[]> replies, boolean whole) {
                exchange.answered(replies.get(0), whole);
                JournalEntry entry = entries.answered(exchange, null, System.nanoTime());
                exchange.ranIn(database, protocol);
                feed.journal(entry);
            }

            @Override
            void drop() {
                exchange.count(Reason.PRIMARY_DOWN);
            }
        };
    }

    /** The reply to QUIT follows the last message. */
    Turn leave() {
        return new Turn(this, 0, spoken) {
            @Override
            int send(long now) {
                leaving = true;
                write(QUIT);
                return 1;
            }

            @Override
            void end(List<byte[]> replies, boolean whole) {
                entries.subscriber().leave(System.nanoTime());
            }
        };
    }

    @Override
    protected void onFrame(byte[] frame, boolean whole) {
        if (!state.subscriptions().isPush(frame, spoken)) {
            takeReply(frame, whole);
            return;
        }
        entries.subscriber().pushed(frame, whole ? null : Reason.TOO_LARGE, System.nanoTime());
        if (whole && state.subscriptions().completesCommand(frame)) {
            takeReply(frame, true);
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        if (!leaving || isBusy()) {
            super.channelInactive(context);
        }
    }

    @Override
    boolean takesOneTurnAtATime() {
        return true;
    }
}
