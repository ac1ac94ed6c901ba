package dev.understudy.resp.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds a value by a name in any letter case, straight from the bytes of a request and with no allocation. */
public final class NameIndex<V> {
    private record Slot<V>(String name, V value) {}

    private final List<@Nullable Slot<V>> slots;
    private final int longestName;

    public NameIndex(Map<String, V> byLowerCaseName) {
        slots = new ArrayList<>(Collections.nCopies(Integer.highestOneBit(byLowerCaseName.size() * 8 + 1), null));
        longestName =
                byLowerCaseName.keySet().stream().mapToInt(String::length).max().orElse(0);
        byLowerCaseName.forEach((name, value) -> {
            int index = home(Ascii.bytes(name));
            while (slots.get(index) != null) {
                index = after(index);
            }
            slots.set(index, new Slot<>(name, value));
        });
    }

    public @Nullable V get(byte[] name) {
        if (name.length > longestName) {
            return null;
        }
        for (int index = home(name); ; index = after(index)) {
            Slot<V> slot = slots.get(index);
            if (slot == null) {
                return null;
            }
            if (Ascii.equalsIgnoreCase(name, slot.name)) {
                return slot.value;
            }
        }
    }

    public Stream<V> values() {
        return slots.stream().flatMap(slot -> slot == null ? Stream.empty() : Stream.of(slot.value));
    }

    private int home(byte[] name) {
        int hash = 0;
        for (byte b : name) {
            hash = 31 * hash + (b | 0x20);
        }
        return hash & (slots.size() - 1);
    }

    private int after(int index) {
        return (index + 1) & (slots.size() - 1);
    }
}
