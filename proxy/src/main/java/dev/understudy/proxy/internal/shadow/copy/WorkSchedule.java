package dev.understudy.proxy.internal.shadow.copy;

import dev.understudy.core.internal.wire.Loops;
import dev.understudy.proxy.internal.shadow.trust.ExpiryWindow;
import io.netty.channel.EventLoop;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * When the shadow side does its own work, such as trying a copy again. In the proxy that goes by the clock. In a replay each
 * command counts as a millisecond, so that every run does the same work at the same place. For the shadow's thread.
 */
public final class WorkSchedule {
    private final EventLoop loop;
    private final NavigableMap<Long, List<Runnable>> due = new TreeMap<>();
    private boolean byCount;
    private long commands;
    private long writes;

    public WorkSchedule(EventLoop loop) {
        this.loop = loop;
    }

    /** From here on, time passes only by {@link #advance}. */
    public void goByCount() {
        byCount = true;
    }

    /** Runs what so many more commands have made due. */
    public void advance(int count) {
        commands += count;
        while (!due.isEmpty() && due.firstKey() <= commands) {
            due.pollFirstEntry().getValue().forEach(Runnable::run);
        }
    }

    /** The time of a write that the shadow answered at this time by the clock. */
    public long timeOfWrite(long clock) {
        return byCount ? ++writes : clock;
    }

    long now() {
        return byCount ? commands : ExpiryWindow.millis(System.nanoTime());
    }

    void after(long millis, Runnable task) {
        if (byCount) {
            due.computeIfAbsent(commands + millis, time -> new ArrayList<>()).add(task);
        } else {
            Loops.after(loop, millis, task);
        }
    }

    /** For a pause that only spares the servers, which a replay need not do. */
    void afterPause(long millis, Runnable task) {
        Loops.after(loop, byCount ? 0 : millis, task);
    }
}
