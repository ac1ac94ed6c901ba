package dev.understudy.spec.internal.expect;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.core.internal.dataset.DatasetComparison;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.spec.internal.fixture.Action;
import dev.understudy.spec.internal.fixture.Step;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where two correct servers may differ in a case: in the replies of some commands, and from then on in the keys that
 * such a command wrote, and in any that those flow into.
 */
public final class Variability {
    /**
     * How one command's reply can vary.
     *
     * @param command what to compare it as: a stored script is given as an EVAL of the case's sources
     * @param inherited the rule of the earlier write that left its keys uncertain, or null if they are not
     * @param queued for EXEC, the commands that it runs
     */
    @SuppressWarnings("ArrayRecordComponent") // Commands are arrays throughout, and these are never compared.
    public record Source(
            byte[][] command, Rule rule, @Nullable Rule inherited, List<Source> queued) {
        public boolean isRandom() {
            return Stream.of(rule, inherited)
                    .anyMatch(each -> each != null
                            && (each.variation() == Rule.Variation.RANDOM
                                    || each.variation() == Rule.Variation.UNKNOWN));
        }
    }

    private final CommandCatalog catalog;
    private final ReplyComparison rules;
    private final List<Source> sources = new ArrayList<>();
    private final Map<String, Rule> uncertainKeys = new HashMap<>();
    /** Uncertain keys whose type and length are certain all the same, as after one SPOP. */
    private final Set<String> certainInSize = new HashSet<>();

    private final Map<String, List<Source>> transactions = new HashMap<>();
    private final Set<String> savedNames = new HashSet<>();
    private final StringBuilder storedScripts = new StringBuilder();
    private @Nullable Rule allKeys;

    /** The predicate names the steps at which the servers at hand are expected to differ. */
    public Variability(CaseSteps script, CommandCatalog catalog, Predicate<Step> differsByServer) {
        this.catalog = catalog;
        this.rules = new ReplyComparison(catalog);
        for (int i = 0; i < script.size(); i++) {
            Step step = script.step(i);
            if (step.action() instanceof Action.Run run) {
                sources.add(follow(run, script.command(i), differsByServer.test(step)));
            } else {
                allKeys = differsByServer.test(step) ? Rule.SHAPE : allKeys;
                sources.add(new Source(script.command(i), Rule.EXACT, inherited(List.of()), List.of()));
            }
        }
    }

    public Source at(int index) {
        return sources.get(index);
    }

    public boolean isRandom() {
        return sources.stream().anyMatch(Source::isRandom);
    }

    /** Whether two correct servers could end with this difference. */
    public boolean explains(DatasetComparison.Finding finding) {
        String key = Ascii.text(finding.key().bytes());
        if (allKeys != null || !certainInSize.contains(key)) {
            return allKeys != null || uncertainKeys.containsKey(key);
        }
        return finding.expected().type().equals(finding.actual().type())
                && finding.expected().length() == finding.actual().length();
    }

    private Source follow(Action.Run run, byte[][] command, boolean differsByServer) {
        List<String> keys = catalog.keys(command).stream().map(Ascii::text).toList();
        byte[][] compared = withStoredSource(command);
        Rule rule = rules.ruleFor(compared);
        Rule inherited = differsByServer || usesSavedValue(command) ? Rule.SHAPE : inherited(keys);
        CommandSpec spec = catalog.find(command);
        boolean writes = spec == null || spec.mayWrite();
        if ((writes && rule.variation() == Rule.Variation.UNKNOWN) || (differsByServer && keys.isEmpty())) {
            allKeys = rule; // A script can write keys that it does not name.
        } else if (differsByServer || (writes && (rule.splitsData() || inherited != null))) {
            makeUncertain(keys, spec == null, rule, inherited);
        }
        if (run.save() != null) {
            savedNames.add("$" + run.save());
        }
        return inTransaction(run.client(), new Source(compared, rule, inherited, List.of()));
    }

    private void makeUncertain(List<String> keys, boolean keysUnknown, Rule rule, @Nullable Rule inherited) {
        Rule cause = rule.splitsData() || inherited == null ? rule : inherited;
        boolean keepsSize = rule == Rule.RANDOM_POP || rule == Rule.GENERATED_ID;
        allKeys = keysUnknown ? cause : allKeys;
        for (String key : keys) {
            if (keepsSize && (inherited == null || certainInSize.contains(key))) {
                certainInSize.add(key);
            } else {
                certainInSize.remove(key);
            }
            uncertainKeys.put(key, cause);
        }
    }

    /** A command that names no key, such as KEYS, may read any. */
    private @Nullable Rule inherited(List<String> keys) {
        if (allKeys != null || uncertainKeys.isEmpty()) {
            return allKeys;
        }
        return (keys.isEmpty() ? uncertainKeys.keySet() : keys)
                .stream()
                        .map(uncertainKeys::get)
                        .filter(Objects::nonNull)
                        .findFirst()
                        .orElse(null);
    }

    private Source inTransaction(String client, Source source) {
        SessionRole role = SessionRole.of(Traits.of(source.command()), Set.of());
        List<Source> queue = transactions.get(client);
        if (queue == null) {
            if (role == SessionRole.MULTI) {
                transactions.put(client, new ArrayList<>());
            }
            return source;
        }
        switch (role) {
            case EXEC, DISCARD, RESET -> transactions.remove(client);
            case MULTI, WATCH -> {}
            default -> queue.add(source);
        }
        return new Source(source.command(), Rule.EXACT, null, role == SessionRole.EXEC ? queue : List.of());
    }

    private byte[][] withStoredSource(byte[][] command) {
        Traits traits = Traits.of(command);
        if (command.length > 1 && (traits.has(Trait.RUNS_SOURCE) || traits.has(Trait.LOADS_CODE))) {
            storedScripts
                    .append(Ascii.text(command[traits.isScript() ? 1 : command.length - 1]))
                    .append('\n');
        } else if (command.length > 1 && traits.isScript()) {
            return Arguments.with(
                    Arguments.with(command, 0, Ascii.bytes("EVAL")), 1, Ascii.bytes(storedScripts.toString()));
        }
        return command;
    }

    private boolean usesSavedValue(byte[][] command) {
        return !savedNames.isEmpty()
                && Arrays.stream(command).anyMatch(argument -> savedNames.contains(new String(argument, UTF_8)));
    }
}
