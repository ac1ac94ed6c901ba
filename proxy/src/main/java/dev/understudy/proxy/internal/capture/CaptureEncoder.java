package dev.understudy.proxy.internal.capture;

import dev.understudy.core.internal.command.Secret;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.proxy.internal.journal.KnownScript;
import dev.understudy.proxy.internal.journal.SubscriberEvent;
import dev.understudy.proxy.internal.shadow.replay.Replayer;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Turns journal entries into blocks of the {@link CaptureFormat}. It leaves out all that may hold a password. */
final class CaptureEncoder {
    private final long originMicros = ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now());
    private final long originNanos = System.nanoTime();
    private final Set<KnownScript> written = Collections.newSetFromMap(new WeakHashMap<>());
    private final Map<Object, Long> subscribers = new WeakHashMap<>();
    private final ByteBuf block = Unpooled.buffer();

    /** Random, so that the subscribers of two runs of the proxy are not taken for each other. */
    private long lastSubscriber = ThreadLocalRandom.current().nextLong(1L << 40);

    private long latest;
    private long previousInBlock;
    private int commands;
    private long missing;

    /** @param firstInFile whether no script's text can be taken as given */
    void beginBlock(boolean firstInFile) {
        block.clear().writeZero(CaptureFormat.BLOCK_HEADER_BYTES);
        previousInBlock = 0;
        commands = 0;
        missing = 0;
        if (firstInFile) {
            written.clear();
        }
    }

    int size() {
        return block.writerIndex();
    }

    /** Those in this block. */
    int commands() {
        return commands;
    }

    /** Those that this block says are missing. */
    long missing() {
        return missing;
    }

    void add(JournalEntry entry) {
        if (entry instanceof JournalEntry.Gap || entry.weight() > RecordedCommand.MAX_BYTES) {
            addMissing(1);
        } else if (entry instanceof Exchange exchange) {
            add(exchange, 0);
        } else if (entry instanceof JournalEntry.Transaction transaction) {
            // One that did not run has changed nothing.
            if (!transaction.end().failed() && !transaction.end().isNull()) {
                transaction.exchanges().forEach(exchange -> add(exchange, 0));
            }
        } else if (entry instanceof SubscriberEvent.Change change) {
            add(change.exchange(), subscribers.computeIfAbsent(change.subscriber(), absent -> ++lastSubscriber));
        } else if (entry instanceof SubscriberEvent.Departure departure) {
            Long subscriber = subscribers.remove(departure.subscriber());
            if (subscriber != null) {
                CaptureFormat.writeNumber(block.writeByte(CaptureFormat.LEFT), subscriber);
            }
        }
    }

    void addMissing(long count) {
        if (count > 0) {
            missing += count;
            CaptureFormat.writeNumber(block.writeByte(CaptureFormat.LOST), count);
        }
    }

    /** Null if it is empty. */
    @Nullable
    ByteBuffer endBlock() {
        int length = size() - CaptureFormat.BLOCK_HEADER_BYTES;
        int checksum =
                CaptureFormat.checksum(block.array(), block.arrayOffset() + CaptureFormat.BLOCK_HEADER_BYTES, length);
        return length == 0
                ? null
                : block.setInt(0, length).setInt(Integer.BYTES, checksum).nioBuffer();
    }

    private void add(Exchange exchange, long subscriber) {
        byte[][] command = exchange.command();
        if (exchange.role() == SessionRole.HELLO && !exchange.failed()) {
            command = Arrays.copyOf(command, Math.min(command.length, 2));
        }
        // A word that is no command may be a mistyped AUTH, or the secret name of one.
        if (exchange.type().spec() == null
                || Secret.safeWords(command) != Secret.NONE
                || Replayer.wasRefused(exchange)) {
            return;
        }
        KnownScript script = exchange.script();
        byte[] source = script == null || !exchange.has(Trait.RUNS_DIGEST) ? null : script.source();
        if (source != null && source.length < RecordedCommand.MAX_BYTES / 2 && written.add(script)) {
            CaptureFormat.writeString(block.writeByte(CaptureFormat.SCRIPT), source);
        }
        // A command that waited is journaled after some that were sent later.
        latest = Math.max(latest, originMicros + (exchange.sentAt() - originNanos) / 1000);
        CaptureFormat.writeNumber(block.writeByte(CaptureFormat.COMMAND), latest - previousInBlock);
        previousInBlock = latest;
        CaptureFormat.writeNumber(block, subscriber);
        CaptureFormat.writeNumber(block, exchange.database());
        CaptureFormat.writeNumber(block, exchange.protocol().version());
        CaptureFormat.writeNumber(block, command.length);
        for (byte[] argument : command) {
            CaptureFormat.writeString(block, argument);
        }
        commands++;
    }
}
