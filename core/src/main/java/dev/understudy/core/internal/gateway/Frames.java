package dev.understudy.core.internal.gateway;

import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.resp.internal.Ascii;

/** The replies that the gateway gives itself. */
final class Frames {
    static final byte[] OK = Ascii.bytes("+OK\r\n");
    /** For a command whose replies have reached the client by another way. */
    static final byte[] NOTHING = {};

    private Frames() {}

    /** Worded as Redis words its own, so that it is known for one of a cluster's limits. */
    static byte[] refusal(String what, String why) {
        return FrameReader.error("ERR " + what + " is not allowed in cluster mode: " + why);
    }
}
