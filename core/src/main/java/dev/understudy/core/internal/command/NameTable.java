package dev.understudy.core.internal.command;

import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Commands by name in any letter case. The proxy looks one up for every request, so a look-up allocates nothing. */
public final class NameTable<T> {
    private static final int LONGEST_NAME = 128;

    private record Entry<T>(String name, T value) {}

    private final List<@Nullable Entry<T>> slots;

    NameTable(Map<String, T> values) {
        slots = new ArrayList<>(Collections.nCopies(Integer.highestOneBit(values.size() + 1) * 4, null));
        values.forEach((name, value) -> {
            int slot = firstSlot(Ascii.bytes(name));
            while (slots.get(slot) != null) {
                slot = next(slot);
            }
            slots.set(slot, new Entry<>(name, value));
        });
    }

    @Nullable
    T get(byte[] name) {
        if (name.length > LONGEST_NAME) {
            return null;
        }
        for (int slot = firstSlot(name); ; slot = next(slot)) {
            Entry<T> entry = slots.get(slot);
            if (entry == null) {
                return null;
            } else if (Ascii.equalsIgnoreCase(name, entry.name())) {
                return entry.value();
            }
        }
    }

    public Stream<T> values() {
        return slots.stream().flatMap(entry -> entry == null ? Stream.empty() : Stream.of(entry.value()));
    }

    private int firstSlot(byte[] name) {
        int hash = 0;
        for (byte b : name) {
            hash = hash * 31 + Ascii.lower(b);
        }
        return (hash ^ hash >>> 9) & (slots.size() - 1);
    }

    private int next(int slot) {
        return (slot + 1) & (slots.size() - 1);
    }
}
