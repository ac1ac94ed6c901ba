package dev.understudy.spec.internal.generated.table;

import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.resp.internal.RespConnection;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/** One case of a {@link Table}, with its variables filled in. */
public record Entry(String subject, String name, List<List<Line>> variants) {
    /**
     * The commands that it is about, in lower case. Those that only set it up or read its end do not count, unless they
     * load code, which the runner removes only if it knows of them.
     */
    public Set<String> commands() {
        return variants.stream()
                .flatMap(List::stream)
                .distinct()
                .flatMap(line -> line.texts().stream()
                        .map(text -> text.split(" ", 2)[0].toLowerCase(Locale.ROOT))
                        .filter(name -> !List.of("given", "then").contains(line.label()) || loadsCode(name)))
                .collect(Collectors.toUnmodifiableSet());
    }

    private static boolean loadsCode(String name) {
        Traits traits = Traits.of(RespConnection.command(name));
        return traits.has(Trait.CACHES_SCRIPTS) || traits.usesLibraries();
    }
}
