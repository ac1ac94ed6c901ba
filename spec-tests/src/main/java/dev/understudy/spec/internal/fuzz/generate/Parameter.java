package dev.understudy.spec.internal.fuzz.generate;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One node of a command's grammar, as COMMAND DOCS gives it.
 *
 * @param type {@code key}, {@code integer}, {@code string}…, or {@code pure-token}, {@code oneof} or {@code block}
 * @param token the keyword that comes first, or ""
 * @param flags any of {@code optional}, {@code multiple} and {@code multiple_token}
 */
public record Parameter(String name, String type, String token, Set<String> flags, List<Parameter> children) {
    static List<Parameter> listOf(@Nullable Reply described) {
        return Fields.elements(Fields.get(described, "arguments")).stream()
                .map(Parameter::of)
                .toList();
    }

    private static Parameter of(Reply described) {
        // Later versions number the names that would repeat, and keep the plain one for display.
        Reply name = Objects.requireNonNullElse(
                Fields.get(described, "display_text"),
                Objects.requireNonNullElse(Fields.get(described, "name"), Reply.Nil.BULK));
        return new Parameter(
                Fields.text(name).toLowerCase(Locale.ROOT).replace('_', '-'),
                Fields.text(Fields.get(described, "type")),
                Fields.text(Fields.get(described, "token")),
                Fields.words(Fields.get(described, "flags")),
                listOf(described));
    }

    public boolean isOptional() {
        return flags.contains("optional");
    }

    /** The keywords in and under this node. */
    public Stream<String> tokens() {
        return Stream.concat(
                Stream.of(token).filter(word -> !word.isEmpty()),
                children.stream().flatMap(Parameter::tokens));
    }
}
