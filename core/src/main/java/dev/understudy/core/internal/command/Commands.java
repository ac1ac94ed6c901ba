package dev.understudy.core.internal.command;

import dev.understudy.resp.internal.RespConnection;

/** The commands that the tools send around their real work. Nobody may change the arrays. */
@SuppressWarnings("MutablePublicArray")
public final class Commands {
    public static final byte[][] MULTI = RespConnection.command("MULTI");
    public static final byte[][] EXEC = RespConnection.command("EXEC");
    public static final byte[][] DISCARD = RespConnection.command("DISCARD");
    public static final byte[][] UNWATCH = RespConnection.command("UNWATCH");
    public static final byte[][] PING = RespConnection.command("PING");

    /** From Redis 7.2 on, a connection's reads then leave the keys' idle times alone. Older servers refuse it. */
    public static final byte[][] NO_TOUCH = RespConnection.command("CLIENT", "NO-TOUCH", "ON");

    private Commands() {}

    public static byte[][] select(int database) {
        return RespConnection.command("SELECT", Integer.toString(database));
    }
}
