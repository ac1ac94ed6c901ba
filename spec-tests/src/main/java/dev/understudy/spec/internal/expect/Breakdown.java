package dev.understudy.spec.internal.expect;

import java.io.EOFException;
import java.io.IOException;
import java.net.SocketException;
import java.net.SocketTimeoutException;

/** How a conversation with a server ended before its time. */
public enum Breakdown {
    /** The server hung up. */
    CLOSED,
    /** It is still there, and does not answer or does not do its work. */
    STALLED,
    /** It sent garbage, or could not be reached. */
    OTHER;

    public static Breakdown of(IOException failure) {
        if (failure instanceof EOFException || failure instanceof SocketException) {
            return CLOSED;
        }
        return failure instanceof SocketTimeoutException ? STALLED : OTHER;
    }
}
