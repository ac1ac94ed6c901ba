package dev.understudy.engine.internal.core;

import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.config.Setting;
import dev.understudy.engine.internal.keyspace.Keyspace;
import dev.understudy.resp.Reply;
import org.jspecify.annotations.Nullable;

/** Decides when the engine is too full for a command that may add data. */
public final class Memory {
    public static final Reply.Err OVER_MAXMEMORY =
            new Reply.Err("OOM command not allowed when used memory > 'maxmemory'.");
    public static final Reply.Err OUT_OF_HEAP = new Reply.Err("OOM not enough memory in the JVM's heap of "
            + Runtime.getRuntime().maxMemory() / (1024 * 1024) + " MiB: delete keys, or raise -Xmx");

    /** An empty Redis reports about this much, and programs set {@code maxmemory} with that in mind. */
    private static final long BASELINE = 1024 * 1024;
    /** Data may take this much of the heap. The rest keeps the collector, and commands such as DEL, working. */
    private static final long HEAP_FOR_DATA = Runtime.getRuntime().maxMemory() / 10 * 7;

    private static volatile Runnable onFullHeap = () -> {};

    private final Keyspace keyspace;
    private final Config config;

    Memory(Keyspace keyspace, Config config) {
        this.keyspace = keyspace;
        this.config = config;
    }

    /** Runs the action before any engine in this JVM refuses a command because data fills the heap. */
    public static void whenHeapIsFull(Runnable action) {
        onFullHeap = action;
    }

    public long used() {
        return BASELINE + keyspace.footprint();
    }

    /** The error for a command that may add data, or null if there is room. */
    public Reply.@Nullable Err refusal() {
        long limit = config.number(Setting.MAXMEMORY);
        if (limit > 0 && used() > limit) {
            return OVER_MAXMEMORY;
        }
        return isHeapFull() ? OUT_OF_HEAP : null;
    }

    public boolean isHeapFull() {
        boolean full = used() > HEAP_FOR_DATA;
        if (full) {
            onFullHeap.run();
        }
        return full;
    }
}
