package dev.understudy.spec.internal.generated.table;

import dev.understudy.resp.internal.CliQuoting;
import java.util.List;
import java.util.regex.Pattern;

/** A line of a case: a label, and after a colon any commands, in redis-cli's quoting with "; " between them. */
public record Line(String label, List<String> texts) {
    private static final Pattern SEPARATOR = Pattern.compile("; ");

    static Line parse(String line) {
        int colon = line.indexOf(": ");
        return colon < 0
                ? new Line(line, List.of())
                : new Line(line.substring(0, colon), split(line.substring(colon + 2)));
    }

    public static List<String> split(String commands) {
        return List.of(SEPARATOR.split(commands, -1));
    }

    public List<byte[][]> commands() {
        return texts.stream().map(CliQuoting::split).toList();
    }
}
