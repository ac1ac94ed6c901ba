package dev.understudy.engine.internal.config;

import dev.understudy.engine.internal.data.Integers;
import dev.understudy.resp.internal.Ascii;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** The dialect, and the current value of every setting. */
public final class Config {
    /** The number is parsed once, since commands read some on every call. */
    private record Current(String text, long number) {}

    private final Map<Setting, Current> values = new EnumMap<>(Setting.class);

    private final DialectSpec dialect;

    public Config(DialectSpec dialect) {
        this.dialect = dialect;
        for (Setting setting : Setting.values()) {
            store(setting, setting.initial);
        }
    }

    public DialectSpec dialect() {
        return dialect;
    }

    public boolean has(Feature feature) {
        return dialect.has(feature);
    }

    /** The settings that the dialect has. */
    public List<Setting> settings() {
        return Stream.of(Setting.values())
                .filter(setting -> setting.needs == null || has(setting.needs))
                .toList();
    }

    public String text(Setting setting) {
        return Objects.requireNonNull(values.get(setting)).text;
    }

    /** The value as CONFIG GET gives it. */
    public String shown(Setting setting) {
        return setting == Setting.NOTIFY_KEYSPACE_EVENTS ? EventLetters.shown(text(setting)) : text(setting);
    }

    public long number(Setting setting) {
        return Objects.requireNonNull(values.get(setting)).number;
    }

    /**
     * Checks a new value without setting it.
     *
     * @throws IllegalArgumentException with the cause
     */
    public String validate(Setting setting, String text) {
        return setting.syntax.normalize(text, text(setting));
    }

    public void set(Setting setting, String text) {
        store(setting, validate(setting, text));
    }

    private void store(Setting setting, String text) {
        values.put(setting, new Current(text, Integers.parse(Ascii.bytes(text)).orElse(0)));
    }
}
