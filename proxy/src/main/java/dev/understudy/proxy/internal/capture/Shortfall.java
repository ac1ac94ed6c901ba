package dev.understudy.proxy.internal.capture;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Counts what a recording lacks, and says so in sentences. */
final class Shortfall {
    /** The sentences take the count. */
    enum Kind {
        DROPPED("Commands that the proxy did not record, for lack of room or of a reply: at least %,d."),
        TOO_LARGE("Commands over " + (RecordedCommand.MAX_BYTES >> 20) + " MiB, which were left out: %,d."),
        LOST_BYTES("Bytes of the clients' that the packet capture lost: %,d."),
        CUT_PACKETS("Packets of the clients' that were cut by a snap length: %,d. Record with tcpdump -s 0."),
        SKIPPED_BYTES("Bytes of the clients' that were skipped, as they were not whole commands: %,d."),
        JOINED_LATE("Connections that began before the capture, and are taken to use database 0 and RESP2: %,d."),
        TLS("Connections that use TLS, and cannot be read: %,d. Record those with MONITOR or proxy --capture."),
        OTHER_PROTOCOL("Connections that do not speak Redis's protocol: %,d."),
        OTHER_LINK("Packets whose framing is neither Ethernet, Linux's any, loopback nor raw IP: %,d."),
        SERVERS("The capture holds the traffic of %,d servers, and all of it was played on one.");

        private final String sentence;

        Kind(String sentence) {
            this.sentence = sentence;
        }
    }

    /** Of the clients' bytes in a packet capture, no more than one in so many may be unreadable. */
    private static final int TOLERATED_LOSS = 10;

    private final Map<Kind, Long> counts = new EnumMap<>(Kind.class);
    private final List<String> damages = new ArrayList<>();
    private long bytesCaptured;
    private boolean damagedWithin;

    synchronized void add(Kind kind, long count) {
        if (count > 0) {
            counts.merge(kind, count, Long::sum);
        }
    }

    synchronized void captured(int bytes) {
        bytesCaptured += bytes;
    }

    synchronized void damaged(String file, DamageException damage) {
        damagedWithin |= !damage.atEnd;
        damages.add(file + " was read up to offset " + damage.offset + ", where " + damage.getMessage() + ".");
    }

    /** Whether so much is missing that what is left may not stand for the traffic. */
    synchronized boolean isGrave() {
        long lost = counts.getOrDefault(Kind.LOST_BYTES, 0L);
        return damagedWithin
                || TOLERATED_LOSS * (lost + counts.getOrDefault(Kind.SKIPPED_BYTES, 0L)) > bytesCaptured + lost;
    }

    synchronized List<String> sentences() {
        List<String> sentences = new ArrayList<>(damages);
        counts.forEach((kind, count) -> sentences.add(String.format(Locale.ROOT, kind.sentence, count)));
        return sentences;
    }
}
