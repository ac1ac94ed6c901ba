package dev.understudy.proxy.internal.capture;

import dev.understudy.resp.Protocol;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A command that a client sent.
 *
 * @param micros when, in microseconds of the epoch
 * @param client stands for its connection. Null where that no longer matters, because the recorder has already put each
 *     transaction in one piece and each blocking command after the write that woke it
 * @param database {@link #UNTOLD} if only the client's earlier commands can tell
 * @param protocol null if only the client's earlier commands can tell
 * @param calls those that it made as a script, if the recording lists them
 */
@SuppressWarnings("ArrayRecordComponent") // Commands are never compared.
public record RecordedCommand(
        long micros,
        @Nullable Object client,
        int database,
        @Nullable Protocol protocol,
        byte[][] command,
        List<RecordedCommand> calls) {
    public static final int UNTOLD = -1;

    /** A larger command is left out of a recording, and counted. */
    static final int MAX_BYTES = 32 << 20;
}
