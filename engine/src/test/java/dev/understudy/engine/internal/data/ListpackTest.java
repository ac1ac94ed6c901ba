package dev.understudy.engine.internal.data;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ListpackTest {
    @Test
    void readsBackIntegersAtEveryPowerOfTwoInTheSizeItPredicts() {
        List<byte[]> elements = new ArrayList<>();
        for (int bit = 0; bit < Long.SIZE; bit++) {
            for (long value : new long[] {(1L << bit) - 1, 1L << bit, -(1L << bit), -(1L << bit) - 1}) {
                elements.add(Ascii.bytes(value));
            }
        }
        assertRoundTrip(elements);
    }

    @Test
    void readsBackTextAtEveryChangeOfWidthInTheSizeItPredicts() {
        assertRoundTrip(IntStream.of(0, 63, 64, 125, 126, 4095, 4096, 16_377, 16_378, 16_379)
                .mapToObj(byte[]::new)
                .toList());
    }

    @Test
    void readsBackMoreElementsThanItsHeaderCanCount() {
        assertRoundTrip(Collections.nCopies(70_000, Ascii.bytes(1)));
    }

    private static void assertRoundTrip(List<byte[]> elements) {
        byte[] listpack = Listpack.encode(elements);

        assertThat(Listpack.decode(listpack).toArray()).isEqualTo(elements.toArray());
        assertThat((long) listpack.length)
                .isEqualTo(Listpack.FRAME_SIZE
                        + elements.stream().mapToLong(Listpack::sizeOf).sum());
    }
}
