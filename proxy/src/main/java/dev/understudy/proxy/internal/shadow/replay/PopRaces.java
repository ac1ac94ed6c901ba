package dev.understudy.proxy.internal.shadow.replay;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.proxy.internal.journal.CommandType;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.Overlap;
import dev.understudy.proxy.internal.shadow.connection.ReplyHandler;
import dev.understudy.proxy.internal.shadow.connection.ShadowConnection;
import dev.understudy.proxy.internal.shadow.copy.Copier;
import dev.understudy.proxy.internal.shadow.trust.ExpiryWindow;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.proxy.internal.shadow.trust.KeySample;
import dev.understudy.proxy.internal.shadow.trust.KeyTrust;
import dev.understudy.resp.internal.Ascii;
import java.util.Arrays;
import java.util.List;

/**
 * Settles the races with blocking pops, which the order of the journal leaves open. It goes by what the shadow holds and
 * answers. That raises no false alarm: whatever follows from a correct shadow's replies is true.
 */
public record PopRaces(KeyTrust trust, KeySample sample, Copier copier) {
    private static final byte[] EXISTS = Ascii.bytes("EXISTS");

    /**
     * To be called just before the commands are sent. They raced unless the waiting pops had nothing to take.
     *
     * @param commands one command, or all of a transaction
     */
    void askBefore(List<Exchange> commands, ShadowConnection connection) {
        Exchange last = commands.get(commands.size() - 1);
        List<Key> keys = Key.of(last.database(), last.awaitedKeys());
        keys.forEach(key -> connection.write(new byte[][] {EXISTS, key.name()}));
        connection.then(new ReplyHandler() {
            @Override
            public boolean settle(List<byte[]> replies, long now) {
                List<Key> inDoubt =
                        keys.stream().filter(key -> !isInStep(key, last, now)).toList();
                inDoubt.forEach(copier::request);
                if (!inDoubt.isEmpty()
                        || !replies.stream().allMatch(reply -> FrameReader.startsWith(reply, ":0\r"))
                        || commands.stream().anyMatch(PopRaces::leavesItsDatabase)) {
                    commands.forEach(command -> command.setOverlap(Overlap.ANY, List.of()));
                }
                return false;
            }

            @Override
            public void drop() {}
        });
    }

    /**
     * The race of a blocking pop, given the shadow's reply. One that timed out on both servers has changed nothing. Pops
     * that the shadow has yet to run can have left it only more to take, so they excuse another element, but no null.
     */
    static Overlap overlapOf(Exchange pop, byte[] expected, byte[] actual) {
        if (Arrays.equals(expected, actual)) {
            return pop.raced() && !pop.isNull() ? Overlap.ANY : Overlap.NONE;
        }
        boolean tookNothing = FrameReader.isNull(actual) || FrameReader.isError(actual);
        return pop.overlap() == Overlap.NONE || (pop.overlap() == Overlap.WAITING_POPS && tookNothing)
                ? Overlap.NONE
                : Overlap.ANY;
    }

    private boolean isInStep(Key key, Exchange command, long now) {
        return sample.covers(key.name())
                && trust.status(key).during(ExpiryWindow.millis(command.sentAt()), now) == Reason.NONE;
    }

    /** A waiting pop may be in any database. The trace of a script shows where it went. */
    private static boolean leavesItsDatabase(Exchange command) {
        return command.reach() == CommandType.Reach.WIPE
                || (command.script() == null && command.traits().usesOtherDatabase(command.command()));
    }
}
