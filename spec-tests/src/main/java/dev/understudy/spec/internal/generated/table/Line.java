package dev.understudy.spec.internal.generated.table;

import dev.understudy.resp.internal.CliQuoting;
import java.util.List;

/** A line of a case: a label, and after a colon any commands, in redis-cli's quoting with "; " between them. */
public record Line(String label, List<String> texts) {
    static Line parse(String line) {
        String[] parts = line.split(": ", 2);
        return new Line(parts[0], parts.length == 1 ? List.of() : List.of(parts[1].split("; ", -1)));
    }

    public List<byte[][]> commands() {
        return texts.stream().map(CliQuoting::split).toList();
    }
}
