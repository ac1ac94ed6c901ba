package dev.understudy.engine.internal.core;

import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.config.Setting;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** What SLOWLOG shows: the latest commands that took long. They are timed by the real clock, since a test's may stand still. */
public final class SlowLog {
    /** With a threshold of at least this, the commands that take constant time are not timed. */
    private static final long COARSE_MICROS = 1000;

    private static final int MAX_ARGUMENTS = 32;
    private static final int MAX_ARGUMENT_BYTES = 128;

    private final Config config;
    private final Deque<Reply> entries = new ArrayDeque<>();
    private long nextId;

    SlowLog(Config config) {
        this.config = config;
    }

    /** Newest first, each as SLOWLOG GET gives it. */
    public Collection<Reply> entries() {
        return entries;
    }

    public void clear() {
        entries.clear();
    }

    /** Reading the clock twice would cost a good part of a GET, so it is done only where it could lead to an entry. */
    boolean times(Command command) {
        long threshold = config.number(Setting.SLOWLOG_LOG_SLOWER_THAN);
        return threshold < COARSE_MICROS ? threshold >= 0 : !command.has(Flag.FAST) && !command.has(Flag.CONSTANT_TIME);
    }

    void ran(Call call, long nanos) {
        long micros = TimeUnit.NANOSECONDS.toMicros(nanos);
        long threshold = config.number(Setting.SLOWLOG_LOG_SLOWER_THAN);
        if (threshold < 0 || micros < threshold || call.command().has(Flag.SKIP_SLOWLOG)) {
            return;
        }
        Client client =
                call.has(Feature.SLOWLOG_NAMES_SCRIPT_CALLER) ? call.client().origin() : call.client();
        String nowhere = call.has(Feature.SLOWLOG_SCRIPTS_HAVE_NO_ADDRESS) ? "" : "?:0";
        entries.addFirst(Reply.array(
                Reply.integer(nextId++),
                Reply.integer(TimeUnit.MILLISECONDS.toSeconds(call.now())),
                Reply.integer(micros),
                arguments(call),
                Reply.bulk(client.isScript() ? nowhere : client.peer().address()),
                Reply.bulk(client.name())));
        while (entries.size() > config.number(Setting.SLOWLOG_MAX_LEN)) {
            entries.removeLast();
        }
    }

    private static Reply arguments(Call call) {
        int shown = call.count() > MAX_ARGUMENTS ? MAX_ARGUMENTS - 1 : call.count();
        List<byte[]> arguments = new ArrayList<>();
        for (int i = 0; i < shown; i++) {
            arguments.add(shortened(Passwords.shown(call, i)));
        }
        if (shown < call.count()) {
            arguments.add(Ascii.bytes("... (" + (call.count() - shown) + " more arguments)"));
        }
        return Reply.bulks(arguments);
    }

    private static byte[] shortened(byte[] argument) {
        int more = argument.length - MAX_ARGUMENT_BYTES;
        return more <= 0
                ? argument
                : Ascii.bytes(
                        Ascii.text(Arrays.copyOf(argument, MAX_ARGUMENT_BYTES)) + "... (" + more + " more bytes)");
    }
}
