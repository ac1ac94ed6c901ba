package dev.understudy.engine.internal.core;

import dev.understudy.engine.internal.acl.Denial;
import dev.understudy.engine.internal.config.Setting;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;

/** What ACL LOG shows: the latest failed logins and denied commands. */
public final class DenialLog {
    /** A denial is counted with an equal one if that is at most this old, and at most this far down the log. */
    private static final long REPEAT_MILLIS = 60_000;

    private static final int REPEAT_DEPTH = 10;

    /** What makes two denials equal. */
    public record Cause(Denial.Reason reason, String context, String object, String username) {}

    /** A denial and its repeats. The client is that of the latest. */
    public record Item(long id, Cause cause, long count, long createdAt, long updatedAt, String clientInfo) {}

    private final Deque<Item> items = new ArrayDeque<>();
    private long nextId;

    /** Newest first. */
    public Collection<Item> items() {
        return items;
    }

    public void clear() {
        items.clear();
    }

    void add(Call call, String username, Denial denial) {
        call.server().stats().denied(denial.reason());
        Cause cause = new Cause(denial.reason(), context(call), denial.object(), username);
        String clientInfo = ClientListing.line(call, call.client().origin()).stripTrailing();
        long now = call.now();
        Item earlier = items.stream()
                .limit(REPEAT_DEPTH)
                .filter(item -> item.cause.equals(cause) && now - item.updatedAt <= REPEAT_MILLIS)
                .findFirst()
                .orElse(null);
        if (earlier != null) {
            items.remove(earlier);
            items.addFirst(new Item(earlier.id, cause, earlier.count + 1, earlier.createdAt, now, clientInfo));
            return;
        }
        items.addFirst(new Item(nextId++, cause, 1, now, now, clientInfo));
        while (items.size() > call.config().number(Setting.ACLLOG_MAX_LEN)) {
            items.removeLast();
        }
    }

    private static String context(Call call) {
        if (call.client().isScript()) {
            return "lua";
        }
        return call.client().transaction() == null && call.canBlock() ? "toplevel" : "multi";
    }
}
