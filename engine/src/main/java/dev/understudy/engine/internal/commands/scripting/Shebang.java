package dev.understudy.engine.internal.commands.scripting;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** The first line of a script or a library: {@code #!lua name=mylib}. */
final class Shebang {
    private final byte[] source;
    private final int end;

    private Shebang(byte[] source, int end) {
        this.source = source;
        this.end = end;
    }

    static boolean starts(byte[] source) {
        return source.length >= 2 && source[0] == '#' && source[1] == '!';
    }

    /** Fails with this error if the line does not end. */
    static Shebang of(byte[] source, String error) {
        for (int i = 0; i < source.length && source[i] != 0; i++) {
            if (source[i] == '\n') {
                return new Shebang(source, i);
            }
        }
        throw new CommandException(error);
    }

    /** The first is such as {@code #!lua}. Fails with this error if quotes do not balance. */
    List<String> words(String error) {
        try {
            return Stream.of(CliQuoting.split(Arrays.copyOf(source, end)))
                    .map(Ascii::text)
                    .toList();
        } catch (IllegalArgumentException e) {
            throw new CommandException(error);
        }
    }

    /** The code. It starts with the line break, so that its lines keep their numbers. */
    byte[] body() {
        return Arrays.copyOfRange(source, end, source.length);
    }
}
