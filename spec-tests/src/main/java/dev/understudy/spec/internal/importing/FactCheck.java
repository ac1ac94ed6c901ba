package dev.understudy.spec.internal.importing;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.core.internal.command.ExpiryArgument;
import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.spec.internal.expect.Expectations;
import dev.understudy.spec.internal.fixture.Expected;
import dev.understudy.spec.internal.importing.transcript.CliOutput;
import dev.understudy.spec.internal.importing.transcript.Example;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Holds the replies that a page shows to the real ones, turn by turn through one case. A page is wrong only if nothing
 * else explains a difference, so this follows which keys may not have been as the page's author had them.
 */
final class FactCheck {
    sealed interface Verdict {}

    /** The page shows the real reply, one that may as well be, or none. */
    record Agrees() implements Verdict {}

    /** The page shows no reply, and the real one is an error: the command may be misread, or the page wrong. */
    record UnshownError(String text) implements Verdict {}

    record Erratum(Reply claim) implements Verdict {}

    /** The page shows another reply, and may be right. The reason completes "The page's reply …". */
    record Unjudged(String reason) implements Verdict {}

    private static final String UNSEEN = "rests on data or settings that the page does not show";
    private static final String VARIES = "varies with the time, the server or chance";
    private static final String TIME_PASSES = "depends on time passing";
    private static final String FOLLOWS = "follows from an earlier difference";
    private static final String DATED = "depends on the date";
    private static final Pattern LACKS_SETUP = Pattern.compile("^(NOSCRIPT|NOGROUP)|(Function|Library) not found"
            + "|cluster support disabled|requires the key to exist|DUMP payload version");
    private static final Pattern TIMESTAMP = Pattern.compile("\\(?1\\d{9}(\\d{3})?(-(\\d+|\\*))?");
    private static final Reply NO_DEADLINE = Reply.integer(-1);

    private final CommandCatalog catalog;
    private final ReplyComparison rules;
    private final Set<String> written = new HashSet<>();
    private final Set<String> expiring = new HashSet<>();
    /** The streams whose IDs came from the clock, and the IDs that the page shows for them. */
    private final Set<String> clockedStreams = new HashSet<>();

    private final Set<String> generatedIds = new HashSet<>();
    /** For each key that may differ from the author's, the reason. */
    private final Map<String, String> doubts = new HashMap<>();

    /** The doubts that earlier examples ended with. They hold for the keys that this one takes over. */
    private final Map<String, String> earlierDoubts;

    private final Set<String> inherited = new HashSet<>();
    /** Every argument so far. */
    private final Set<String> mentioned = new HashSet<>();

    private @Nullable String doubtOverAll;
    private boolean watching;

    FactCheck(CommandCatalog catalog, Map<String, String> earlierDoubts) {
        this.earlierDoubts = earlierDoubts;
        this.catalog = catalog;
        this.rules = new ReplyComparison(catalog);
    }

    /** Leaves this example's doubts to the later ones. */
    void end() {
        earlierDoubts.keySet().removeAll(written);
        written.stream().filter(doubts::containsKey).forEach(key -> earlierDoubts.put(key, doubts.get(key)));
    }

    void leftOut(Example.Entry entry) {
        String reason = "follows a command that was skipped";
        if (entry.flaw() == null && catalog.find(entry.command()) == null) {
            Stream.of(entry.command()).skip(1).forEach(word -> doubts.put(Ascii.text(word), reason));
        } else {
            doubtOverAll = reason;
        }
    }

    Verdict judge(ExampleRun.Turn turn, Expected recorded) {
        byte[][] command = turn.entry().command();
        List<String> keys = catalog.keys(command).stream().map(Ascii::text).toList();
        Stream.of(command).map(Ascii::text).forEach(mentioned::add);
        if (!turn.isOwn()) {
            inherited.addAll(keys);
            keys.stream().filter(earlierDoubts::containsKey).forEach(key -> doubts.put(key, earlierDoubts.get(key)));
        }
        if (turn.entry().afterPause()) {
            expiring.forEach(key -> doubts.put(key, TIME_PASSES));
        }
        String id = GeneratedIds.of(command, turn.claim());
        Verdict verdict =
                id != null && turn.reply() instanceof Reply.Bulk ? new Agrees() : verdictOn(turn, recorded, keys);
        if (id != null) {
            generatedIds.add(id);
        }
        if (GeneratedIds.of(command, turn.reply()) != null) {
            clockedStreams.addAll(keys);
        }
        follow(command, keys, verdict, turn.reply());
        return verdict;
    }

    private Verdict verdictOn(ExampleRun.Turn turn, Expected recorded, List<String> keys) {
        Reply shown = turn.claim();
        Reply real = turn.reply();
        if (!turn.showsReply()) {
            return real instanceof Reply.Err error ? new UnshownError(Ascii.decoded(error.text())) : new Agrees();
        }
        if (turn.isAsClaimed() || (shown != null && accepts(recorded, withFullIds(shown), turn))) {
            return new Agrees();
        }
        if (isAboutOthers(turn.entry().command())) {
            return new Unjudged("depends on other clients or users");
        }
        if (shown == null || real == null || isDescription(shown, real)) {
            return new Unjudged("is abridged, or not as redis-cli prints one");
        }
        Reply claim = Claims.spelledLike(shown, real);
        String excuse = Claims.differInRounding(claim, real)
                ? "has the same numbers, in other digits"
                : excuse(turn.entry().command(), keys, claim, real);
        return excuse == null ? new Erratum(claim) : new Unjudged(excuse);
    }

    /** Authors shorten the IDs that they make up, and any one stands for whichever the server gives. */
    private Reply withFullIds(Reply shown) {
        if (shown instanceof Reply.Aggregate list) {
            return list.with(list.elements().stream().map(this::withFullIds).toList());
        }
        return generatedIds.contains(Fields.text(shown)) ? Reply.bulk("1000000000000-0") : shown;
    }

    private static boolean accepts(Expected recorded, Reply shown, ExampleRun.Turn turn) {
        return turn.answers().stream()
                .anyMatch(answer ->
                        Expectations.accepts(recorded, Claims.spelledLike(shown, answer.reply()), answer.protocol()));
    }

    private static boolean isDescription(Reply shown, Reply real) {
        return Fields.text(shown).matches("<[\\w -]+>")
                || (shown instanceof Reply.Status words
                        && !CliOutput.isPlainReply(words.text())
                        && !(real instanceof Reply.Status && words.text().matches("[a-z]+")));
    }

    private boolean isAboutOthers(byte[][] command) {
        Traits traits = Traits.of(command);
        return traits.has(Trait.ABOUT_OTHERS) || (traits.session() == SessionRole.EXEC && watching);
    }

    private @Nullable String excuse(byte[][] command, List<String> keys, Reply claim, Reply real) {
        if (real instanceof Reply.Err
                && !(claim instanceof Reply.Err)
                && LACKS_SETUP.matcher(Fields.text(real)).find()) {
            return UNSEEN;
        } else if (varies(rules.ruleFor(command), claim, real) || Arguments.is(command, 1, "help")) {
            return VARIES;
        } else if (isAsIfExpired(claim) && !Collections.disjoint(keys, expiring)) {
            return TIME_PASSES;
        } else if (!Collections.disjoint(keys, clockedStreams) && hasTimestamp(command)) {
            return DATED;
        }
        String doubt = doubtOver(keys);
        return doubt == null && restsOnUnseenData(command, keys, claim, real) ? UNSEEN : doubt;
    }

    private static boolean varies(Rule rule, Reply claim, Reply real) {
        return switch (rule) {
            // Whether a key has a deadline at all does not vary.
            case SECONDS, MILLISECONDS -> Fields.integer(real, -1) >= 0 && !claim.equals(NO_DEADLINE);
            // The recorded sample holds all that these could draw.
            case RANDOM_MEMBERS, RANDOM_POP, GENERATED_ID -> false;
            default -> rule.variation() != Rule.Variation.NONE && rule.variation() != Rule.Variation.ORDER;
        };
    }

    private static boolean isAsIfExpired(Reply claim) {
        return Claims.isNothing(claim) && !(claim instanceof Reply.Err) && !claim.equals(NO_DEADLINE);
    }

    /** No data explains a complaint about the arguments, or another way to say "nothing". */
    private boolean restsOnUnseenData(byte[][] command, List<String> keys, Reply claim, Reply real) {
        boolean bothNothing = Claims.isNothing(claim) && Claims.isNothing(real) && !(claim instanceof Reply.Err);
        if (real instanceof Reply.Err error
                ? !error.text().contains("no such key")
                : bothNothing && claim.getClass() != real.getClass()) {
            return false;
        }
        if (Traits.of(command).has(Trait.LISTS_KEYS)
                || (!Collections.disjoint(keys, inherited) && hasUnknownElement(claim, real))) {
            return true;
        }
        CommandSpec spec = Objects.requireNonNull(catalog.find(command));
        // One of a write's keys may be a new destination.
        boolean unseen =
                spec.mayWrite() ? !keys.isEmpty() && Collections.disjoint(written, keys) : !written.containsAll(keys);
        boolean overwrites = real.equals(Reply.OK) || claim.equals(Reply.OK);
        return (unseen || spec.readsUnnamedKeys(command))
                && (!overwrites
                        || claim instanceof Reply.Nil
                        || Fields.text(claim).startsWith("WRONGTYPE"));
    }

    /** Between two examples, a guide's author often adds more elements than the page shows. */
    private boolean hasUnknownElement(Reply claim, Reply real) {
        Set<String> present = Fields.leaves(real).collect(Collectors.toSet());
        return claim instanceof Reply.Aggregate
                && Fields.leaves(claim)
                        .anyMatch(value -> !present.contains(value)
                                && !mentioned.contains(value)
                                && !generatedIds.contains(value)
                                && !value.matches("-?[\\d.]*+"));
    }

    /** A command that names no key, such as EXEC, may show any. */
    private @Nullable String doubtOver(List<String> keys) {
        return (keys.isEmpty() ? new TreeSet<>(doubts.keySet()) : keys)
                .stream().map(doubts::get).filter(Objects::nonNull).findFirst().orElse(doubtOverAll);
    }

    private void follow(byte[][] command, List<String> keys, Verdict verdict, @Nullable Reply real) {
        Traits traits = Traits.of(command);
        SessionRole role = traits.session();
        CommandSpec spec = Objects.requireNonNull(catalog.find(command));
        watching |= role == SessionRole.WATCH;
        if (!(verdict instanceof Agrees)
                && (traits.has(Trait.MANAGES_LIBRARIES) || role == SessionRole.MULTI || role == SessionRole.SELECT)) {
            doubtOverAll = FOLLOWS;
        }
        if (verdict.equals(new Unjudged(UNSEEN))) {
            keys.stream()
                    .filter(key -> !written.contains(key) || inherited.contains(key))
                    .forEach(key -> doubts.put(key, UNSEEN));
        }
        if (!spec.mayWrite() || (real instanceof Reply.Err && verdict instanceof Agrees)) {
            return;
        }
        // A command whose form we do not know, such as a script, may pass an option such as PX on.
        ExpiryArgument.Time expiry = traits.expiry() == null
                ? ExpiryArgument.lastOption(command, 2)
                : ExpiryArgument.askedBy(command, traits);
        String doubt = doubtOver(keys);
        if (verdict instanceof Erratum) {
            doubt = FOLLOWS;
        } else if (verdict instanceof Unjudged unjudged && unjudged.reason().equals(UNSEEN)) {
            doubt = UNSEEN;
        } else if (doubt == null
                && !spec.sourceKeys(command).stream().map(Ascii::text).allMatch(written::contains)) {
            doubt = UNSEEN;
        } else if (rules.ruleFor(command) == Rule.RANDOM_POP || rules.ruleFor(command) == Rule.APPROXIMATE_TRIM) {
            doubt = VARIES;
        } else if (hasTimestamp(command)
                && ((expiry != null && expiry.absolute()) || !Collections.disjoint(keys, clockedStreams))) {
            doubt = DATED;
        }
        for (String key : keys) {
            written.add(key);
            if (doubt != null) {
                doubts.put(key, doubt);
            }
            if (expiry != null && !expiry.absolute()) {
                expiring.add(key);
            }
        }
    }

    /** A generated ID is none, since the fixture follows it. */
    private boolean hasTimestamp(byte[][] command) {
        return Stream.of(command)
                .map(Ascii::text)
                .anyMatch(word -> TIMESTAMP.matcher(word).matches() && !generatedIds.contains(word));
    }
}
