package dev.understudy.proxy.internal.capture;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;

import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.resp.internal.CliQuoting;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads what MONITOR prints. The calls that a script made follow its own line, under the client {@code lua}.
 *
 * <pre>
 * 1700000000.123456 [0 10.0.0.1:50000] "EVALSHA" "e0e1…" "1" "k"
 * 1700000000.123470 [0 lua] "INCR" "k"
 * </pre>
 */
final class MonitorReader {
    /** A plus sign stays before each line if they were not read with redis-cli. */
    private static final Pattern HEAD = Pattern.compile("(?m)^\\+?\\d+\\.\\d+ \\[\\d+ |\\A\\s*\\+?OK\\s*\\z");

    private static final String SCRIPT_CLIENT = "lua";
    private static final int FRACTION_DIGITS = 6;
    private static final int MAX_DIGITS = 12;
    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());
    private static final long ONES = 0x0101010101010101L;

    /** A byte may take four to print. */
    private static final int MAX_LINE_BYTES = 4 * RecordedCommand.MAX_BYTES;

    private final RecordingInput in;
    private final Traffic traffic;
    private final Shortfall shortfall;
    private final List<RecordedCommand> calls = new ArrayList<>();
    private final List<byte[]> words = new ArrayList<>();
    private long callBytes;

    /** The last client's command, whose calls may be yet to come. */
    private @Nullable RecordedCommand held;

    private boolean begun;
    private long lineNumber;

    // The line at hand.
    private byte[] bytes = {};
    private int at;
    private int end;

    MonitorReader(RecordingInput in, Traffic traffic, Shortfall shortfall) {
        this.in = in;
        this.traffic = traffic;
        this.shortfall = shortfall;
    }

    static boolean recognizes(String head) {
        return HEAD.matcher(head).find();
    }

    /** Without any byte-order mark, and in single bytes: PowerShell saves a program's output as UTF-16. */
    static RecordingInput decoded(RecordingInput in) throws DamageException {
        String mark = in.peek(3);
        if (mark.equals("\u00ef\u00bb\u00bf")) {
            in.skip(3);
        } else if (mark.startsWith("\u00ff\u00fe") || mark.startsWith("\u00fe\u00ff")) {
            return new RecordingInput(narrowed(new InputStreamReader(in.rest(), UTF_16)));
        }
        return in;
    }

    /** MONITOR escapes all that is not ASCII, so a char is a byte. */
    private static InputStream narrowed(Reader text) {
        Reader buffered = new BufferedReader(text);
        @SuppressWarnings("InputStreamSlowMultibyteRead") // Few recordings are saved so.
        InputStream narrow = new InputStream() {
            @Override
            public int read() throws IOException {
                int next = buffered.read();
                return next > 0xFF ? '?' : next;
            }
        };
        return narrow;
    }

    void read() throws DamageException {
        try {
            for (int length = nextLine(); length > 0; length = nextLine()) {
                readLine(length);
                in.skip(length);
            }
        } catch (DamageException damage) {
            passHeld();
            throw damage;
        }
        passHeld();
    }

    /** Its length with its line break, or 0 at the end of the file. */
    private int nextLine() throws DamageException {
        lineNumber++;
        int searched = 0;
        while (in.has(searched + 1)) {
            ByteBuffer buffer = in.buffer();
            int lineBreak = indexOf(in.array(), buffer.position() + searched, buffer.limit(), '\n', '\n');
            if (lineBreak >= 0) {
                return lineBreak + 1 - buffer.position();
            }
            searched = buffer.remaining();
            if (searched >= MAX_LINE_BYTES) {
                throw in.damage("line " + lineNumber + " is longer than " + (MAX_LINE_BYTES >> 20) + " MiB");
            }
        }
        return searched;
    }

    private void readLine(int length) throws DamageException {
        bytes = in.array();
        int start = in.buffer().position();
        at = start;
        end = start + length;
        RecordedCommand command = parse();
        if (command != null) {
            begun = true;
            take(command, length);
            return;
        }
        String text = new String(bytes, start, length, ISO_8859_1).strip();
        // Before the first command, redis-cli may have printed a warning.
        if (!text.matches("(\\+?OK)?") && (begun || recognizes(text))) {
            throw new DamageException(
                    in.offset(), !in.has(length + 1), "line " + lineNumber + " is not a whole line of MONITOR's");
        }
    }

    private void take(RecordedCommand command, int length) {
        if (!SCRIPT_CLIENT.equals(command.client())) {
            passHeld();
            held = command;
        } else if (held != null && (callBytes += length) <= RecordedCommand.MAX_BYTES) {
            calls.add(command);
        }
    }

    private void passHeld() {
        RecordedCommand command = held;
        if (command == null) {
            return;
        }
        held = null;
        if (Exchange.weightOf(Arrays.asList(command.command())) > RecordedCommand.MAX_BYTES) {
            shortfall.add(Shortfall.Kind.TOO_LARGE, 1);
        } else if (calls.isEmpty() || callBytes > RecordedCommand.MAX_BYTES) {
            traffic.command(command);
        } else {
            traffic.command(new RecordedCommand(
                    command.micros(),
                    command.client(),
                    command.database(),
                    null,
                    command.command(),
                    List.copyOf(calls)));
        }
        calls.clear();
        callBytes = 0;
    }

    /** Null unless the line is a command. */
    private @Nullable RecordedCommand parse() {
        accept('+');
        long seconds = number();
        int fractionAt = at + 1;
        long fraction = accept('.') ? number() : -1;
        if (seconds < 0 || fraction < 0 || at - fractionAt != FRACTION_DIGITS || !accept(' ') || !accept('[')) {
            return null;
        }
        long database = number();
        if (database < 0 || database > Integer.MAX_VALUE || !accept(' ')) {
            return null;
        }
        // An IPv6 address has brackets of its own.
        int clientAt = at;
        while (at + 2 < end && !(bytes[at] == ']' && bytes[at + 1] == ' ' && bytes[at + 2] == '"')) {
            at++;
        }
        if (at + 2 >= end) {
            return null;
        }
        String client = new String(bytes, clientAt, at - clientAt, ISO_8859_1);
        try {
            byte[][] command = words(at + 2);
            return new RecordedCommand(
                    seconds * 1_000_000 + fraction, client, (int) database, null, command, List.of());
        } catch (IllegalArgumentException badQuotes) {
            return null;
        }
    }

    /** Most lines have no escape, and can be cut at their quotes several times as fast as they can be unquoted. */
    private byte[][] words(int from) {
        words.clear();
        for (int open = from, close;
                (close = indexOf(bytes, open + 1, end, '"', '\\')) > 0 && bytes[close] == '"';
                open = close + 2) {
            words.add(Arrays.copyOfRange(bytes, open + 1, close));
            if (close + 2 == end && bytes[close + 1] == '\n') {
                return words.toArray(new byte[words.size()][]);
            } else if (close + 2 >= end || bytes[close + 1] != ' ' || bytes[close + 2] != '"') {
                break;
            }
        }
        return CliQuoting.split(Arrays.copyOfRange(bytes, from, end));
    }

    /** The first index in {@code [from, to)} with either byte, or -1. It looks at eight bytes at a time. */
    private static int indexOf(byte[] bytes, int from, int to, char one, char other) {
        int at = from;
        for (; at <= to - Long.BYTES; at += Long.BYTES) {
            long word = (long) WORDS.get(bytes, at);
            if (hasZeroByte(word ^ (ONES * one)) || hasZeroByte(word ^ (ONES * other))) {
                break;
            }
        }
        for (; at < to; at++) {
            if (bytes[at] == one || bytes[at] == other) {
                return at;
            }
        }
        return -1;
    }

    private static boolean hasZeroByte(long word) {
        return ((word - ONES) & ~word & (ONES << 7)) != 0;
    }

    private boolean accept(char expected) {
        boolean found = at < end && bytes[at] == expected;
        at += found ? 1 : 0;
        return found;
    }

    /** Or -1 if there is none. */
    private long number() {
        int start = at;
        long value = 0;
        while (at < end && at - start < MAX_DIGITS && bytes[at] >= '0' && bytes[at] <= '9') {
            value = 10 * value + bytes[at++] - '0';
        }
        return at == start ? -1 : value;
    }
}
