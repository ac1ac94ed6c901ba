package dev.understudy.spec.internal.report;

import dev.understudy.core.internal.command.Traits;
import java.util.List;
import java.util.Locale;

/** Where a case stands in a report's table: under the command that its file is named for, or else under its file. */
record Topic(String family, String name) {
    /** Such as {@code docs/acme/bitcount-order.yaml}, which is about BITCOUNT among the bitmap commands. */
    static Topic of(String file) {
        List<String> parts = List.of(("/" + file).split("/", -1));
        String stem = parts.get(parts.size() - 1).replaceFirst("(?i)\\.ya?ml$", "");
        String folder = parts.get(parts.size() - 2);
        Traits command = Traits.named(stem.split("[-. ]", -1)[0]);
        return command.name().isEmpty()
                ? new Topic(folder.isEmpty() || folder.equals(".") ? "fixtures" : folder, stem)
                : new Topic(command.family().label(), command.name().toUpperCase(Locale.ROOT));
    }
}
