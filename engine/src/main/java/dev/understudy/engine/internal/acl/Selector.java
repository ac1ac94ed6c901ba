package dev.understudy.engine.internal.acl;

import dev.understudy.engine.internal.config.DialectSpec;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.data.Bytes;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.Glob;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One set of commands, keys and channels. A user may run a command if one selector allows all of it. */
public final class Selector {
    static final String SYNTAX_ERROR = "Syntax error";

    private static final Pattern KEY_RULE = Pattern.compile("(?:%((?i)R|W|RW|WR))?(?:~|$)(.*)", Pattern.DOTALL);
    private static final Pattern SPACE_OR_NUL = Pattern.compile("[\\s\\x00]");

    private final KnownCommands known;
    private final Map<String, Access> keys = new LinkedHashMap<>();
    private final Set<String> channels = new LinkedHashSet<>();
    private CommandRules commands;
    private boolean allKeys;
    private boolean allChannels;

    Selector(KnownCommands known, boolean allChannels) {
        this.known = known;
        this.commands = new CommandRules(known, false);
        this.allChannels = allChannels;
    }

    Selector copy() {
        Selector copy = new Selector(known, allChannels);
        copy.keys.putAll(keys);
        copy.channels.addAll(channels);
        copy.commands = commands.copy();
        copy.allKeys = allKeys;
        return copy;
    }

    public static boolean hasSpaceOrNul(String text) {
        return SPACE_OR_NUL.matcher(text).find();
    }

    public String commands(DialectSpec dialect) {
        return dialect.has(Feature.ACL_RULES_AS_GIVEN) ? commands.asGiven() : commands.reworded();
    }

    public String keys() {
        return allKeys
                ? "~*"
                : keys.entrySet().stream()
                        .map(key -> prefix(key.getValue()) + key.getKey())
                        .collect(Collectors.joining(" "));
    }

    public String channels() {
        return allChannels
                ? "&*"
                : channels.stream().map(channel -> "&" + channel).collect(Collectors.joining(" "));
    }

    /** Rules that would make this selector, whatever {@code acl-pubsub-default} is. */
    String describe(DialectSpec dialect) {
        return Stream.of(keys(), allChannels ? "" : "resetchannels", channels(), commands(dialect))
                .filter(part -> !part.isEmpty())
                .collect(Collectors.joining(" "));
    }

    /** Throws {@link IllegalArgumentException} with the cause, in Redis's words. */
    void apply(String rule) {
        String keyword = keyword(rule);
        switch (keyword) {
            case "allkeys", "~*", "resetkeys" -> {
                allKeys = !keyword.equals("resetkeys");
                keys.clear();
            }
            case "allchannels", "&*", "resetchannels" -> {
                allChannels = !keyword.equals("resetchannels");
                channels.clear();
            }
            case "allcommands", "+@all" -> commands = new CommandRules(known, true);
            case "nocommands", "-@all" -> commands = new CommandRules(known, false);
            default -> {
                switch (rule.charAt(0)) {
                    case '~', '%' -> addKeys(rule);
                    case '&' -> addChannels(rule.substring(1));
                    case '+', '-' -> commands.apply(keyword);
                    default -> throw new IllegalArgumentException(SYNTAX_ERROR);
                }
            }
        }
    }

    static String keyword(String rule) {
        return Ascii.lower(Bytes.upToNul(Ascii.bytes(rule)));
    }

    boolean allowsEverything() {
        return allKeys && allChannels && commands.allowsAll();
    }

    @Nullable
    Denial check(AclRequest request) {
        if (!commands.allows(request)) {
            return new Denial(Denial.Reason.COMMAND, request.command(), 0);
        }
        for (int i = 0; i < request.keys().size(); i++) {
            if (!allowsKey(request.keys().get(i))) {
                return new Denial(Denial.Reason.KEY, request.keys().get(i).name(), i);
            }
        }
        for (int i = 0; i < request.channels().size(); i++) {
            if (!allowsChannel(request.channels().get(i), request.patterns())) {
                return new Denial(Denial.Reason.CHANNEL, request.channels().get(i), i);
            }
        }
        return null;
    }

    boolean readsEveryKey() {
        return allKeys || keys.getOrDefault("*", Access.METADATA).allows(Access.READ);
    }

    boolean allowsChannel(String name, boolean pattern) {
        return allChannels
                || (pattern ? channels.contains(name) : channels.stream().anyMatch(glob -> matches(glob, name)));
    }

    /** One pattern must give all that is needed: two that give a half each do not add up. */
    private boolean allowsKey(AclRequest.Key key) {
        return allKeys
                || keys.entrySet().stream()
                        .anyMatch(glob -> glob.getValue().allows(key.access()) && matches(glob.getKey(), key.name()));
    }

    private void addKeys(String rule) {
        if (allKeys) {
            throw afterStar("keys", "patterns");
        }
        Matcher parts = KEY_RULE.matcher(rule);
        if (!parts.matches() || hasSpaceOrNul(rule)) {
            throw new IllegalArgumentException(SYNTAX_ERROR);
        }
        Access access = "R".equalsIgnoreCase(parts.group(1))
                ? Access.READ
                : "W".equalsIgnoreCase(parts.group(1)) ? Access.WRITE : Access.READ_WRITE;
        keys.merge(parts.group(2), access, (earlier, later) -> earlier == later ? later : Access.READ_WRITE);
    }

    private void addChannels(String glob) {
        if (allChannels) {
            throw afterStar("channels", "channels");
        } else if (hasSpaceOrNul(glob)) {
            throw new IllegalArgumentException(SYNTAX_ERROR);
        }
        channels.add(glob);
    }

    private static IllegalArgumentException afterStar(String kind, String items) {
        return new IllegalArgumentException("Adding a pattern after the * pattern (or the 'all" + kind
                + "' flag) is not valid and does not have any effect. Try 'reset" + kind
                + "' to start with an empty list of " + items);
    }

    private static String prefix(Access access) {
        return access == Access.READ ? "%R~" : access == Access.WRITE ? "%W~" : "~";
    }

    private static boolean matches(String glob, String name) {
        return Glob.matches(Ascii.bytes(glob), Ascii.bytes(name));
    }
}
