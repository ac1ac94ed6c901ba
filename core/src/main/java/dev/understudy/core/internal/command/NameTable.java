package dev.understudy.core.internal.command;

import dev.understudy.resp.internal.Ascii;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Commands by name in any letter case. The proxy looks one up for every request, so a look-up allocates nothing. */
final class NameTable {
    private static final int LONGEST_NAME = 128;

    private record Entry(String name, CommandSpec spec) {}

    private final @Nullable Entry[] slots;

    NameTable(Map<String, CommandSpec> specs) {
        slots = new Entry[Integer.highestOneBit(specs.size() + 1) * 4];
        specs.forEach((name, spec) -> {
            int slot = firstSlot(Ascii.bytes(name));
            while (slots[slot] != null) {
                slot = next(slot);
            }
            slots[slot] = new Entry(name, spec);
        });
    }

    @Nullable
    CommandSpec get(byte[] name) {
        if (name.length > LONGEST_NAME) {
            return null;
        }
        for (int slot = firstSlot(name); ; slot = next(slot)) {
            Entry entry = slots[slot];
            if (entry == null) {
                return null;
            } else if (Ascii.equalsIgnoreCase(name, entry.name())) {
                return entry.spec();
            }
        }
    }

    Stream<CommandSpec> values() {
        return Arrays.stream(slots).filter(Objects::nonNull).map(Entry::spec);
    }

    private int firstSlot(byte[] name) {
        int hash = 0;
        for (byte b : name) {
            hash = hash * 31 + Ascii.lower(b);
        }
        return (hash ^ hash >>> 9) & (slots.length - 1);
    }

    private int next(int slot) {
        return (slot + 1) & (slots.length - 1);
    }
}
