package dev.understudy.proxy.internal.order;

import org.jspecify.annotations.Nullable;

/** The calls on one key, or of one sort, that are not yet in the journal, in the order they were sent. */
final class CallList {
    /** A call's place in one list. */
    static final class Link {
        final CallList list;
        final PrimaryCall call;

        @Nullable
        Link next;

        private @Nullable Link previous;

        private Link(CallList list, PrimaryCall call) {
            this.list = list;
            this.call = call;
        }
    }

    /** That of its key, or 0. */
    final long fingerprint;

    /** Every call in it that was sent before this tick has raced. That spares marking them one by one on a hot key. */
    long racedUntil;

    private @Nullable Link first;
    private @Nullable Link last;
    private int writers;

    /** How many neighbours are of different connections. */
    private int changes;

    CallList(long fingerprint) {
        this.fingerprint = fingerprint;
    }

    @Nullable
    Link first() {
        return first;
    }

    /** Whether it holds no call that could conflict with this one, which is cheap to tell and usual. */
    boolean isQuietFor(PrimaryCall call) {
        return first == null || (changes == 0 && first.call.queue == call.queue) || (writers == 0 && !call.writes);
    }

    void add(PrimaryCall call) {
        if (last != null && last.call == call) {
            return; // It names the key twice.
        }
        Link link = new Link(this, call);
        link.previous = last;
        changes += change(last, link);
        if (last == null) {
            first = link;
        } else {
            last.next = link;
        }
        last = link;
        writers += call.access.writes() ? 1 : 0;
        call.links.add(link);
    }

    void remove(Link link) {
        changes += change(link.previous, link.next) - change(link.previous, link) - change(link, link.next);
        if (link.previous == null) {
            first = link.next;
        } else {
            link.previous.next = link.next;
        }
        if (link.next == null) {
            last = link.previous;
        } else {
            link.next.previous = link.previous;
        }
        writers -= link.call.access.writes() ? 1 : 0;
    }

    private static int change(@Nullable Link one, @Nullable Link other) {
        return one != null && other != null && one.call.queue != other.call.queue ? 1 : 0;
    }
}
