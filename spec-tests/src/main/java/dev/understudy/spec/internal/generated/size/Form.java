package dev.understudy.spec.internal.generated.size;

import dev.understudy.resp.Protocol;

/** A way to make a key large. Each keeps another part of a case meaningful. */
enum Form {
    /** Many members on both sides of the case's own, so that those are found in the middle of the structure. */
    SURROUNDED,
    /** Many members after the case's own, which keep their ranks, indexes and offsets. */
    FOLLOWED,
    /** The case's own members, each made longer than 64 bytes, and still in the same order. */
    LENGTHENED,
    /**
     * A long member is added and removed. Most servers stay with the large structure, which then holds just what the case
     * put there: an empty range is still empty, and the last pop still deletes the key.
     */
    SHRUNK;

    /** The largest form takes as long as the others together, and those show how RESP3's replies are shaped. */
    boolean runsIn(Protocol protocol) {
        return this != FOLLOWED || protocol == Protocol.RESP2;
    }
}
