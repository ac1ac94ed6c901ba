package dev.understudy.engine.internal.acl;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The commands that a selector allows: all or none, and then each rule in turn. */
final class CommandRules {
    private static final String UNKNOWN = "Unknown command or category name in ACL";

    private final KnownCommands known;
    private final boolean startsFromAll;
    private final List<String> rules = new ArrayList<>();

    /** Commands, subcommands, and commands with a first argument, such as {@code select|0}. */
    private final Set<String> allowed = new HashSet<>();

    CommandRules(KnownCommands known, boolean startsFromAll) {
        this.known = known;
        this.startsFromAll = startsFromAll;
        if (startsFromAll) {
            allowed.addAll(known.names());
        }
    }

    CommandRules copy() {
        CommandRules copy = new CommandRules(known, startsFromAll);
        copy.rules.addAll(rules);
        copy.allowed.clear();
        copy.allowed.addAll(allowed);
        return copy;
    }

    boolean allowsAll() {
        return startsFromAll && rules.isEmpty();
    }

    boolean allows(AclRequest request) {
        return allowed.contains(request.command())
                || allowed.contains(request.command() + "|" + request.firstArgument());
    }

    /** Takes a rule in lower case, such as {@code +get}, {@code -config|set} or {@code +@read}. */
    void apply(String rule) {
        boolean allow = rule.startsWith("+");
        String name = rule.substring(1);
        if (name.startsWith("@") && KnownCommands.CATEGORIES.contains(name.substring(1))) {
            known.inCategory(name.substring(1)).forEach(command -> set(command, allow));
        } else if (known.names().contains(name)) {
            set(name, allow);
        } else if (!known.isLeftOut(name)) {
            checkFirstArgument(name, allow);
            allowed.add(name);
        }
        rules.removeIf(earlier -> earlier.substring(1).equals(name) || earlier.startsWith(name + "|", 1));
        rules.add(rule);
    }

    /** The rules as they were given, less those that a later one for the same name has replaced. */
    String asGiven() {
        return (startsFromAll ? "+@all" : "-@all")
                + rules.stream().map(rule -> " " + rule).collect(Collectors.joining());
    }

    /** Rules with the same effect, made up as Redis 7.0 does: first whole categories, then single commands. */
    String reworded() {
        CommandRules same = new CommandRules(known, startsFromAll);
        List<String> unused = new ArrayList<>(KnownCommands.CATEGORIES);
        for (Candidate best = bestCategory(same, unused); best != null; best = bestCategory(same, unused)) {
            unused.remove(best.category);
            same.apply((startsFromAll ? "-@" : "+@") + best.category);
        }
        Set<String> names = new TreeSet<>(known.names());
        names.addAll(allowed);
        for (String name : names) {
            boolean needless = !known.names().contains(name) && allowed.contains(name.replaceFirst("\\|.*", ""));
            if (allowed.contains(name) != same.allowed.contains(name) && !needless) {
                same.apply((allowed.contains(name) ? "+" : "-") + name);
            }
        }
        rules.stream().filter(rule -> known.isLeftOut(rule.substring(1))).forEach(same::apply);
        return same.asGiven();
    }

    /** How many of a category's commands the rules so far have wrong, and how many right. */
    private record Candidate(String category, long wrong, long right) {}

    /** Of the categories that are mostly wrong so far, the one with the fewest commands that are right. */
    private @Nullable Candidate bestCategory(CommandRules soFar, List<String> categories) {
        return categories.stream()
                .map(category -> candidate(soFar, category))
                .filter(each -> each.wrong > each.right)
                .min(Comparator.comparingLong(Candidate::right).thenComparingLong(each -> -each.wrong))
                .orElse(null);
    }

    private Candidate candidate(CommandRules soFar, String category) {
        List<String> commands = known.inCategory(category);
        long wrong = commands.stream()
                .filter(name -> allowed.contains(name) != soFar.allowed.contains(name))
                .count();
        return new Candidate(category, wrong, commands.size() - wrong);
    }

    private void set(String command, boolean allow) {
        allowed.removeIf(name -> name.equals(command) || name.startsWith(command + "|"));
        if (allow) {
            allowed.add(command);
            allowed.addAll(known.subcommandsOf(command));
        }
    }

    /** A command without subcommands can be allowed, and not denied, for one first argument. */
    private void checkFirstArgument(String name, boolean allow) {
        int bar = name.lastIndexOf('|');
        String command = name.substring(0, Math.max(bar, 0));
        if (!allow || !known.names().contains(command)) {
            throw new IllegalArgumentException(UNKNOWN);
        } else if (command.contains("|")) {
            throw new IllegalArgumentException("Allowing first-arg of a subcommand is not supported");
        } else if (name.endsWith("|")) {
            throw new IllegalArgumentException(Selector.SYNTAX_ERROR);
        } else if (!known.subcommandsOf(command).isEmpty()) {
            throw new IllegalArgumentException(UNKNOWN);
        }
    }
}
