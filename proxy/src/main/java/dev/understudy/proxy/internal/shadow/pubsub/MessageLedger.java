package dev.understudy.proxy.internal.shadow.pubsub;

import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.log.Mismatch;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.proxy.internal.findings.CommandTally;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.journal.SubscriberEvent;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.resp.internal.RespEncoder;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The messages of one subscriber that have yet to be accounted for. The two servers' deliveries come in no order that we
 * can rely on, so equal ones cancel each other. Of those that are left, only what the shadow itself was told to publish
 * can be held against it: the rest may have raced with the subscription, or have come from a publisher that we never saw.
 */
final class MessageLedger {
    /** A message is concluded once it has been left alone for so many sweeps. */
    private static final int SWEEPS = 10;

    private static final int ENTRY_BYTES = 200;

    /** The memory that all ledgers share. */
    static final class Room {
        private long left;

        Room(long bytes) {
            left = bytes;
        }
    }

    private static final class Entry {
        /** How many more of it the primary has delivered than the shadow. */
        int balance;

        /** How many the shadow has published and not delivered. */
        int owed;

        int age;
    }

    private final Findings findings;
    private final CommandTally tally;
    private final Room room;

    /** By the message's kind, pattern, channel and text. */
    private final Map<List<Reply>, Entry> entries = new LinkedHashMap<>();

    private Protocol protocol = Protocol.RESP2;

    /** For so many more sweeps, the shadow may have published what we know nothing of. */
    private int unsure;

    MessageLedger(Findings findings, Room room) {
        this.findings = findings;
        this.tally = findings.tally(SubscriberEvent.MESSAGE);
        this.room = room;
    }

    boolean isEmpty() {
        return entries.isEmpty();
    }

    boolean needsSweep() {
        return !entries.isEmpty() || unsure > 0;
    }

    void fromPrimary(byte[] frame) {
        protocol = frame[0] == '>' ? Protocol.RESP3 : Protocol.RESP2;
        Entry entry = entryOf(Fields.elements(FrameReader.decode(frame)));
        if (entry.balance++ < 0) {
            tally.matched();
        }
        keepWithinRoom();
    }

    void fromShadow(byte[] frame) {
        Entry entry = entryOf(Fields.elements(FrameReader.decode(frame)));
        entry.owed--;
        if (entry.balance-- > 0) {
            tally.matched();
        }
        keepWithinRoom();
    }

    void published(List<Reply> message) {
        entryOf(message).owed++;
        keepWithinRoom();
    }

    /** The shadow may deliver messages that {@link #published} was not told of. */
    void expectUnknown() {
        unsure = 2 * SWEEPS;
    }

    /**
     * To be called when the shadow has delivered all that it had published a moment ago.
     *
     * @param strict whether what is left over is a fault
     */
    void sweep(boolean strict) {
        entries.entrySet().removeIf(each -> {
            Entry entry = each.getValue();
            boolean due = (entry.balance == 0 && entry.owed == 0) || ++entry.age >= SWEEPS;
            if (due) {
                conclude(each.getKey(), entry, strict);
            }
            return due;
        });
        unsure = Math.max(0, unsure - 1);
    }

    /** Counts all that is left under the reason. What is still on its way will then seem unaccounted for. */
    void abandon(Reason reason) {
        entries.forEach((message, entry) -> forget(message, entry.balance, reason));
        entries.clear();
        expectUnknown();
    }

    private Entry entryOf(List<Reply> message) {
        Entry entry = entries.computeIfAbsent(message, absent -> {
            room.left -= weight(message);
            return new Entry();
        });
        entry.age = 0;
        return entry;
    }

    private void keepWithinRoom() {
        if (room.left < 0) {
            abandon(Reason.QUEUE_FULL);
        }
    }

    private void conclude(List<Reply> message, Entry entry, boolean strict) {
        Reply frame = RespEncoder.as(new Reply.Push(message), protocol);
        int missing = strict ? Math.min(entry.balance, entry.owed) : 0;
        for (int i = 0; i < missing; i++) {
            report(message, "a message was not delivered as it was published", frame, Reply.Nil.BULK);
        }
        if (strict && unsure == 0 && entry.balance < 0 && entry.owed < 0) {
            findings.received(1);
            report(message, "a message was delivered that was not published, or not so often", Reply.Nil.BULK, frame);
            expectUnknown();
        } else if (missing > 0) {
            expectUnknown(); // A message that is spoiled is both missing and unasked for.
        }
        forget(message, entry.balance - Math.max(0, missing), Reason.OTHER_CLIENTS);
    }

    private void forget(List<Reply> message, int uncounted, Reason reason) {
        room.left += weight(message);
        for (int i = 0; i < uncounted; i++) {
            tally.unverified(reason);
        }
    }

    private void report(List<Reply> message, String detail, Reply primary, Reply shadow) {
        byte[][] publish =
                RespConnection.command(Fields.text(message.get(0)).equals("smessage") ? "SPUBLISH" : "PUBLISH", "", "");
        for (int i = 1; i <= 2; i++) {
            publish[i] = Ascii.bytes(Fields.text(message.get(message.size() - 3 + i)));
        }
        findings.mismatched(new Mismatch(
                SubscriberEvent.MESSAGE,
                publish,
                List.of(),
                0,
                protocol,
                List.of(),
                Outcome.Kind.NULL_VS_VALUE.label(),
                detail,
                primary,
                shadow,
                List.of(),
                List.of()));
    }

    private static long weight(List<Reply> message) {
        return ENTRY_BYTES
                + message.stream()
                        .mapToLong(part -> part instanceof Reply.Bulk bulk ? bulk.bytes().length : 0)
                        .sum();
    }
}
