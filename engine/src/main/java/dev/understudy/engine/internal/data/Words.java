package dev.understudy.engine.internal.data;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Eight bytes of an array as one long, in the machine's byte order: for work in which that order does not matter. */
final class Words {
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());

    private Words() {}

    static long get(byte[] bytes, int offset) {
        return (long) LONGS.get(bytes, offset);
    }
}
