package dev.understudy.engine.internal.acl;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.config.DialectSpec;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.data.Bytes;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.Digest;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A name, its passwords and its selectors. It never changes: {@link #with} makes another. */
public final class User {
    private final String name;
    private final KnownCommands known;
    private final Set<String> passwordHashes = new LinkedHashSet<>();

    /** First the one that rules outside parentheses change. */
    private final List<Selector> selectors = new ArrayList<>();

    private boolean enabled;
    private boolean anyPassword;
    private boolean unrestricted;

    /** Only shown, since RESTORE always validates. */
    private @Nullable String payloadFlag;

    /** A user who can do nothing. {@code allChannels} is what {@code acl-pubsub-default} gives a new selector. */
    public User(String name, KnownCommands known, boolean allChannels) {
        this.name = name;
        this.known = known;
        selectors.add(new Selector(known, allChannels));
    }

    /** This user after the rules of ACL SETUSER. A bad rule throws {@link CommandException}. */
    public User with(List<String> rules, boolean allChannels) {
        User user = new User(name, known, allChannels);
        user.passwordHashes.addAll(passwordHashes);
        user.selectors.set(0, selectors.get(0).copy());
        user.selectors.addAll(selectors.subList(1, selectors.size()));
        user.enabled = enabled;
        user.anyPassword = anyPassword;
        user.payloadFlag = payloadFlag;
        for (String rule : joinSelectors(rules)) {
            try {
                user.apply(rule, allChannels);
            } catch (IllegalArgumentException e) {
                throw new CommandException("ERR Error in ACL SETUSER modifier '"
                        + Ascii.text(Bytes.upToNul(Ascii.bytes(rule))) + "': " + e.getMessage());
            }
        }
        user.unrestricted = user.selectors.get(0).allowsEverything();
        return user;
    }

    public String name() {
        return name;
    }

    public boolean isEnabled() {
        return enabled;
    }

    public boolean takesAnyPassword() {
        return anyPassword;
    }

    public boolean accepts(byte[] password) {
        return enabled && (anyPassword || passwordHashes.contains(Digest.sha256(password)));
    }

    /** Whether there is no need to {@link #check}. */
    public boolean isUnrestricted() {
        return unrestricted;
    }

    public @Nullable Denial check(AclRequest request) {
        Denial furthest = null;
        for (Selector selector : selectors) {
            Denial denial = selector.check(request);
            if (denial == null) {
                return null;
            } else if (furthest == null || Denial.BY_PROGRESS.compare(denial, furthest) > 0) {
                furthest = denial;
            }
        }
        return furthest;
    }

    /** Whether a selector that allows this request also lets it read keys that it does not name. */
    public boolean readsEveryKeyIn(AclRequest request) {
        return selectors.stream().anyMatch(selector -> selector.readsEveryKey() && selector.check(request) == null);
    }

    public boolean allowsChannel(String name, boolean pattern) {
        return selectors.stream().anyMatch(selector -> selector.allowsChannel(name, pattern));
    }

    public List<String> flags(DialectSpec dialect) {
        String payload = dialect.has(Feature.USERS_HAVE_DATABASES) ? null : payloadFlag;
        return Stream.of(enabled ? "on" : "off", anyPassword ? "nopass" : null, payload)
                .filter(Objects::nonNull)
                .toList();
    }

    public List<String> passwordHashes() {
        return List.copyOf(passwordHashes);
    }

    public List<Selector> selectors() {
        return List.copyOf(selectors);
    }

    /** Its line in ACL LIST. */
    public String describe(DialectSpec dialect) {
        List<String> words = new ArrayList<>(List.of("user", name));
        words.addAll(flags(dialect));
        passwordHashes.forEach(hash -> words.add("#" + hash));
        words.add(selectors.get(0).describe(dialect));
        selectors.stream().skip(1).forEach(selector -> words.add("(" + selector.describe(dialect) + ")"));
        return String.join(" ", words);
    }

    private void apply(String rule, boolean allChannels) {
        String keyword = Selector.keyword(rule);
        switch (keyword) {
            case "" -> {}
            case "on", "off" -> enabled = keyword.equals("on");
            case "sanitize-payload", "skip-sanitize-payload" -> payloadFlag = keyword;
            case "nopass", "resetpass" -> {
                anyPassword = keyword.equals("nopass");
                passwordHashes.clear();
            }
            case "clearselectors" -> selectors.subList(1, selectors.size()).clear();
            case "reset" -> {
                List.of("off", "resetpass", "sanitize-payload", "clearselectors")
                        .forEach(part -> apply(part, allChannels));
                selectors.set(0, new Selector(known, allChannels));
            }
            default -> {
                switch (rule.charAt(0)) {
                    case '>', '#' -> {
                        passwordHashes.add(hashIn(rule));
                        anyPassword = false;
                    }
                    case '<', '!' -> removePassword(hashIn(rule));
                    case '(' -> addSelector(rule.substring(1, rule.length() - 1), allChannels);
                    default -> selectors.get(0).apply(rule);
                }
            }
        }
    }

    private void removePassword(String hash) {
        if (!passwordHashes.remove(hash)) {
            throw new IllegalArgumentException("The password you are trying to remove from the user does not exist");
        }
    }

    private void addSelector(String rules, boolean allChannels) {
        Selector selector = new Selector(known, allChannels);
        Stream.of(rules.split("\\s+")).filter(rule -> !rule.isEmpty()).forEach(selector::apply);
        selectors.add(selector);
    }

    private static String hashIn(String rule) {
        String rest = rule.substring(1);
        if (rule.startsWith(">") || rule.startsWith("<")) {
            return Digest.sha256(Ascii.bytes(rest));
        } else if (!rest.matches("[0-9a-f]{64}")) {
            throw new IllegalArgumentException(
                    "The password hash must be exactly 64 characters and contain only lowercase hexadecimal characters");
        }
        return rest;
    }

    /** A selector can be one argument, or be spread over several. */
    private static List<String> joinSelectors(List<String> arguments) {
        List<String> rules = new ArrayList<>();
        for (Iterator<String> rest = arguments.iterator(); rest.hasNext(); ) {
            String first = rest.next();
            StringBuilder rule = new StringBuilder(first);
            while (first.startsWith("(") && rule.charAt(rule.length() - 1) != ')') {
                if (!rest.hasNext()) {
                    throw new CommandException(
                            "ERR Unmatched parenthesis in acl selector starting at '" + first + "'.");
                }
                rule.append(' ').append(rest.next());
            }
            rules.add(rule.toString());
        }
        return rules;
    }
}
