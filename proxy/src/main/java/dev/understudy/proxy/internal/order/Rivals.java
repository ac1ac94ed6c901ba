package dev.understudy.proxy.internal.order;

import dev.understudy.proxy.internal.journal.Fingerprint;
import dev.understudy.proxy.internal.journal.Overlap;
import io.netty.util.collection.LongObjectHashMap;
import io.netty.util.collection.LongObjectMap;
import java.util.ArrayList;
import java.util.List;

/** Finds the calls that conflict with one: those of other connections on one of its keys, where either writes. */
final class Rivals {
    /** On a key with more in flight than this, we do not look for the order. */
    private static final int MAX_STEPS = 512;

    private final LongObjectMap<CallList> byKey = new LongObjectHashMap<>();
    private final CallList all = new CallList(0);
    private final CallList global = new CallList(0);
    private final List<PrimaryCall> found = new ArrayList<>();
    private final List<CallList> cutShort = new ArrayList<>();

    void add(PrimaryCall call) {
        if (call.access.isEmpty()) {
            return;
        }
        all.add(call);
        if (call.access.isGlobal()) {
            global.add(call);
            return;
        }
        for (byte[] key : call.access.keys()) {
            long fingerprint = Fingerprint.of(key);
            CallList list = byKey.get(fingerprint);
            if (list == null) {
                list = new CallList(fingerprint);
                byKey.put(fingerprint, list);
            }
            list.add(call);
        }
    }

    void remove(PrimaryCall call) {
        for (CallList.Link link : call.links) {
            link.list.remove(link);
            call.raceIf(call.sent < link.list.racedUntil);
            if (link.list.fingerprint != 0 && link.list.first() == null) {
                byKey.remove(link.list.fingerprint);
            }
        }
    }

    /** Whether another connection has a call on one of the keys that it names. */
    boolean shareAKeyWith(PrimaryCall call) {
        for (CallList.Link link : call.links) {
            if (link.list.fingerprint != 0 && !link.list.isQuietFor(call)) {
                return true;
            }
        }
        return false;
    }

    boolean noneFor(PrimaryCall call) {
        return global.first() == null && !shareAKeyWith(call);
    }

    /** Those that were sent before it was answered, oldest first for each key. The list serves until the next search. */
    List<PrimaryCall> of(PrimaryCall call) {
        found.clear();
        cutShort.clear();
        for (CallList.Link link : call.links) {
            // A call on named keys meets the global ones, and a global one meets all.
            search(link.list == all ? global : link.list == global ? all : link.list, call);
        }
        return found;
    }

    /** Whether the last search found them all. */
    boolean foundAll() {
        return cutShort.isEmpty();
    }

    /** If the last search was cut short, marks as raced its call and those that it did not get to. */
    void markUnsearched(PrimaryCall call) {
        for (CallList list : cutShort) {
            call.overlap = Overlap.ANY;
            if (call.writes) {
                list.racedUntil = Math.max(list.racedUntil, call.answered);
            }
        }
    }

    private void search(CallList list, PrimaryCall call) {
        if (list.isQuietFor(call)) {
            return;
        }
        int steps = 0;
        for (CallList.Link link = list.first(); link != null && link.call.sent < call.answered; link = link.next) {
            PrimaryCall other = link.call;
            boolean conflicts = other.queue != call.queue && (call.writes || other.writes);
            if (conflicts) {
                found.add(other);
            }
            if (++steps == MAX_STEPS || (conflicts && list.fingerprint != 0 && settlesTheRace(call, other))) {
                cutShort.add(list);
                return;
            }
        }
    }

    /** Two writes that nothing can put in order leave their key in doubt, so looking further would gain nothing. */
    private static boolean settlesTheRace(PrimaryCall call, PrimaryCall other) {
        return call.writes
                && other.writes
                && other.isAnswered()
                && other.answered > call.sent
                && !call.mayBlock
                && !other.mayBlock
                && call.progress == null;
    }
}
