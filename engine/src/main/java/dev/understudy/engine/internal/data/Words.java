package dev.understudy.engine.internal.data;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Eight bytes of an array as one long, the lowest first. */
public final class Words {
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private Words() {}

    public static long get(byte[] bytes, int offset) {
        return (long) LONGS.get(bytes, offset);
    }

    public static void set(byte[] bytes, int offset, long value) {
        LONGS.set(bytes, offset, value);
    }
}
