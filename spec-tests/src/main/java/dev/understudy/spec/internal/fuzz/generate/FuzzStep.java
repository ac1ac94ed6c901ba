package dev.understudy.spec.internal.fuzz.generate;

import dev.understudy.core.internal.command.Timeout;
import dev.understudy.spec.internal.fixture.Action;
import java.time.Duration;

/** One step of a sequence. Any steps can be left out, and what remains can still be played and judged. */
@SuppressWarnings("ArrayRecordComponent") // Commands are arrays throughout, and a step equals only itself.
public sealed interface FuzzStep {
    String MAIN = Action.DEFAULT_CLIENT;

    /** The client that subscribes, and does nothing else. */
    String SUBSCRIBER = "subscriber";

    /** The client that has tracking on. It neither blocks nor starts a transaction. */
    String TRACKER = "tracker";

    /** Whether the client may be sent what it did not ask for. */
    static boolean listens(String client) {
        return client.equals(SUBSCRIBER) || client.equals(TRACKER);
    }

    String client();

    byte[][] command();

    /** The same step by another client. */
    FuzzStep by(String other);

    /** Whether the client may be left waiting for another to wake it. */
    default boolean mayBlock() {
        return Timeout.longestWaitMillis(command()) == Long.MAX_VALUE;
    }

    /** A command as it stands. */
    record Plain(String client, byte[][] command) implements FuzzStep {
        @Override
        public Plain by(String other) {
            return new Plain(other, command);
        }
    }

    /**
     * A command that adds many numbered members.
     *
     * @param head the command's name and key
     * @param each the arguments for one member, with {@code $i} for its number and {@code _} for the padding
     * @param padding how many bytes make a member long
     */
    record Fill(String client, String head, String each, int count, int padding) implements FuzzStep {
        /** In the shorthand of fixtures. */
        public Action.Run run() {
            String member = each.replace("_", padding == 0 ? "" : "<x*" + padding + ">");
            return new Action.Run(client, head + " <" + member + " for 1.." + count + ">", false, null, true);
        }

        @Override
        public byte[][] command() {
            return run().command();
        }

        @Override
        public boolean mayBlock() {
            return false;
        }

        @Override
        public Fill by(String other) {
            return new Fill(other, head, each, count, padding);
        }

        public Fill sized(int otherCount, int otherPadding) {
            return new Fill(client, head, each, otherCount, otherPadding);
        }
    }

    /** The first call of a scan, which is followed to its end. */
    record FullScan(String client, byte[][] command) implements FuzzStep {
        @Override
        public FullScan by(String other) {
            return new FullScan(other, command);
        }
    }

    /** A command that gives its key, the first argument, {@link #LIFE} to live. */
    record Expire(String client, byte[][] command) implements FuzzStep {
        public static final Duration LIFE = Duration.ofMillis(30);

        @Override
        public Expire by(String other) {
            return new Expire(other, command);
        }
    }

    /** Waits until the time that an {@link Expire} gave is over. */
    record AwaitExpiry() implements FuzzStep {
        @Override
        public String client() {
            return MAIN;
        }

        @Override
        public byte[][] command() {
            return new byte[0][];
        }

        @Override
        public AwaitExpiry by(String other) {
            return this;
        }
    }
}
