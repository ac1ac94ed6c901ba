package dev.understudy.engine.internal.commands.scripting;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.data.Bytes;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The first line of a script or a library: {@code #!lua name=mylib}.
 *
 * @param words the first is such as {@code #!lua}
 * @param body the code. It starts with the line break, so that its lines keep their numbers
 */
record Shebang(List<String> words, Bytes body) {
    /** Null if the source has none. Fails with one error if the line does not end, and another if a quote does not. */
    static @Nullable Shebang of(byte[] source, String ifUnended, String ifUnbalanced) {
        String text = Ascii.text(Bytes.upToNul(source));
        int end = text.indexOf('\n');
        if (!text.startsWith("#!")) {
            return null;
        } else if (end < 0) {
            throw new CommandException(ifUnended);
        }
        try {
            List<String> words = Stream.of(CliQuoting.split(Arrays.copyOf(source, end)))
                    .map(Ascii::text)
                    .toList();
            return new Shebang(words, new Bytes(Arrays.copyOfRange(source, end, source.length)));
        } catch (IllegalArgumentException e) {
            throw new CommandException(ifUnbalanced);
        }
    }
}
