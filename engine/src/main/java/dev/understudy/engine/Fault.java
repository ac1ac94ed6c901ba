package dev.understudy.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.engine.internal.core.Interceptor;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/**
 * Something that goes wrong with commands, for {@link Engine#inject}. It applies to every command for ever, unless
 * {@link #on} and {@link #times} narrow it. Instances are immutable.
 *
 * <pre>{@code
 * engine.inject(Fault.error("LOADING Redis is loading the dataset in memory").on("GET").times(2));
 * }</pre>
 */
public final class Fault {
    private final Interceptor.Effect effect;
    private final byte[][] words;
    private final long times;

    private Fault(Interceptor.Effect effect, byte[][] words, long times) {
        this.effect = effect;
        this.words = words;
        this.times = times;
    }

    /** The command gets this error, which begins with its code, and does not run. That spoils an open transaction. */
    public static Fault error(String text) {
        if (text.isBlank() || text.contains("\r") || text.contains("\n")) {
            throw new IllegalArgumentException("an error is one line of text, such as \"ERR no luck\"");
        }
        Reply.Err error = new Reply.Err(Ascii.text(text.getBytes(UTF_8)));
        return of((interceptor, client, command) -> interceptor.refuse(client, command, error));
    }

    /**
     * The command runs this much later by the engine's clock, so {@link Engine#advanceClock} shortens the wait. Other
     * clients are served meanwhile. If its client hangs up first, it never runs.
     */
    public static Fault delay(Duration duration) {
        if (duration.isNegative()) {
            throw new IllegalArgumentException("a delay cannot be negative, as " + duration + " is");
        }
        long millis = TimeUnit.MILLISECONDS.convert(duration);
        return of((interceptor, client, command) -> interceptor.delay(client, command, millis));
    }

    /** The connection closes, and the command does not run. */
    public static Fault disconnect() {
        return of((interceptor, client, command) -> client.closeAfterReply());
    }

    /** The command runs, and the connection closes in place of its reply. A client that retries runs it twice. */
    public static Fault lostReply() {
        return of(Interceptor::runAndDisconnect);
    }

    /**
     * Only for commands that begin with these words, such as {@code on("GET", "cart:7")}. The names of a command and
     * of a subcommand may be in any letter case.
     */
    public Fault on(String... words) {
        return new Fault(effect, RespConnection.command(words), times);
    }

    /** Only for the next so many commands that match. */
    public Fault times(int count) {
        if (count < 1) {
            throw new IllegalArgumentException("a fault happens at least once, not " + count + " times");
        }
        return new Fault(effect, words, count);
    }

    void addTo(Interceptor interceptor) {
        interceptor.add(words, effect, times);
    }

    private static Fault of(Interceptor.Effect effect) {
        return new Fault(effect, new byte[0][], Long.MAX_VALUE);
    }
}
