package dev.understudy.cli;

import dev.understudy.core.internal.Durations;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads every option of type {@link Duration}. An option that names one of the subclasses also takes a bare number. */
class TimeConverter implements ITypeConverter<Duration> {
    @Override
    public final Duration convert(String text) {
        Duration time = text.matches("[-+]?(\\d{1,10}\\.?\\d*|\\.\\d+)([eE][-+]?\\d)?")
                ? bare(Double.parseDouble(text))
                : Durations.parse(text);
        if (time == null) {
            throw new TypeConversionException("'" + text + "' is not a time such as 500ms, 30s, 10m or 2h");
        }
        return time;
    }

    /** What a number without a unit means, or null if it must have one. */
    @Nullable
    Duration bare(double number) {
        return null;
    }

    static final class Seconds extends TimeConverter {
        @Override
        Duration bare(double number) {
            return Duration.ofMillis(Math.round(number * 1000));
        }
    }

    static final class Millis extends TimeConverter {
        /** 0.5 was probably meant as seconds. */
        @Override
        @Nullable
        Duration bare(double number) {
            return number == Math.rint(number) ? Duration.ofMillis(Math.round(number)) : null;
        }
    }
}
