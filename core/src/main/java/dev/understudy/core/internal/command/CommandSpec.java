package dev.understudy.core.internal.command;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.NameIndex;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One command or subcommand of a {@link CommandCatalog}. All its words are in lower case. */
public final class CommandSpec {
    private final String name;
    private final int arity;
    private final Set<String> flags;
    private final Set<String> categories;
    private final Set<String> tips;
    private final List<KeySpec> keySpecs;
    private final List<KeySpec> sourceSpecs;
    private final NameIndex<CommandSpec> subcommands;
    private final boolean mayWrite;
    private final boolean sorts;

    /** Redis 6 sends seven elements, and Redis 7 adds tips, key specifications and subcommands. */
    private CommandSpec(Reply row) {
        name = Fields.text(Fields.get(row, 0)).toLowerCase(Locale.ROOT);
        arity = (int) Fields.integer(Fields.get(row, 1), -1);
        flags = Fields.words(Fields.get(row, 2));
        categories = Fields.words(Fields.get(row, 6));
        tips = Fields.words(Fields.get(row, 7));
        Traits traits = Traits.named(name);
        keySpecs = KeySpec.of(traits, row);
        sourceSpecs = isReadOnly() ? keySpecs : KeySpec.sourcesOf(row);
        subcommands = table(Fields.get(row, 9));
        mayWrite = flags.contains("write") || (!isReadOnly() && traits.has(Trait.MAY_WRITE));
        sorts = traits.reply() == Rule.PARTIAL_SORT;
    }

    static NameIndex<CommandSpec> table(@Nullable Reply rows) {
        Map<String, CommandSpec> specs = new HashMap<>();
        for (Reply row : Fields.elements(rows)) {
            CommandSpec spec = new CommandSpec(row);
            if (!spec.name.isEmpty()) {
                specs.put(spec.name.substring(spec.name.indexOf('|') + 1), spec);
            }
        }
        return new NameIndex<>(specs);
    }

    /** Such as {@code get}, or {@code client|list} for a subcommand. */
    public String name() {
        return name;
    }

    /** Whether a command may have so many arguments, its name included. */
    public boolean accepts(int arguments) {
        return arity < 0 ? arguments >= -arity : arguments == arity;
    }

    /** Such as {@code write}, {@code readonly} and {@code blocking}. */
    public Set<String> flags() {
        return flags;
    }

    public boolean isReadOnly() {
        return flags.contains("readonly");
    }

    /** Its ACL categories, such as {@code @string}. */
    public Set<String> categories() {
        return categories;
    }

    /** Whether it is a write, or a script that is allowed to write. */
    public boolean mayWrite() {
        return mayWrite;
    }

    /** Its keys, in the order of the server's key specifications. A malformed command gives those that are there. */
    public List<byte[]> keys(byte[][] command) {
        List<byte[]> keys = new ArrayList<>(2);
        for (KeySpec spec : keySpecs) {
            spec.collect(command, keys);
        }
        int destination = sorts ? SortArguments.of(command).store() : -1;
        if (destination >= 0) {
            keys.add(command[destination]);
        }
        return keys;
    }

    /** The keys that it reads and does not change, such as all but the first of PFMERGE's. */
    public List<byte[]> sourceKeys(byte[][] command) {
        List<byte[]> keys = new ArrayList<>(2);
        sourceSpecs.forEach(spec -> spec.collect(command, keys));
        return keys;
    }

    /** Whether it reads keys that are not among its arguments, as SORT does with a BY or GET pattern. */
    public boolean readsUnnamedKeys(byte[][] command) {
        return sorts && SortArguments.of(command).readsOtherKeys();
    }

    CommandSpec subcommandOrSelf(byte[] word) {
        return Objects.requireNonNullElse(subcommands.get(word), this);
    }

    Stream<CommandSpec> subcommands() {
        return subcommands.values();
    }

    /** What the server says of its own replies: in tips since Redis 7, and in flags before. */
    public Rule advertisedRule() {
        if (tips.contains("nondeterministic_output") || flags.contains("random")) {
            return Rule.NONDETERMINISTIC;
        }
        return tips.contains("nondeterministic_output_order") || flags.contains("sort_for_script")
                ? Rule.UNORDERED
                : Rule.EXACT;
    }

    @Override
    public String toString() {
        return name;
    }
}
