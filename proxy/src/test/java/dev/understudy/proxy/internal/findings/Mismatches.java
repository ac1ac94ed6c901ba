package dev.understudy.proxy.internal.findings;

import dev.understudy.core.internal.log.Mismatch;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import java.util.List;
import java.util.stream.Stream;

/** Mismatches for tests, from commands as redis-cli takes them. */
public final class Mismatches {
    private Mismatches() {}

    /** A difference in value. The command's first argument is its key. */
    public static Mismatch of(String line, Reply primary, Reply shadow, String... history) {
        return of(line, "value", primary, shadow, history);
    }

    public static Mismatch ofKind(String line, String kind) {
        return of(line, kind, Reply.integer(1), Reply.integer(0));
    }

    private static Mismatch of(String line, String kind, Reply primary, Reply shadow, String... history) {
        byte[][] command = CliQuoting.split(line);
        return new Mismatch(
                Ascii.text(command[0]),
                command,
                List.of(),
                0,
                Protocol.RESP2,
                Stream.of(command).skip(1).limit(1).toList(),
                kind,
                "",
                primary,
                shadow,
                commands(history),
                List.of());
    }

    public static Mismatch of(String line) {
        return of(line, Reply.integer(1), Reply.integer(0));
    }

    static List<byte[][]> commands(String... lines) {
        return Stream.of(lines).map(CliQuoting::split).toList();
    }

    /** Reports a mismatch as the data path does. */
    public static void report(Findings findings, Mismatch mismatch) {
        findings.received(1);
        findings.mismatched(mismatch);
    }
}
