package dev.understudy.spec.internal.generated.combinations;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.ExpiryArgument;
import dev.understudy.core.internal.command.Family;
import dev.understudy.core.internal.command.Timeout;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.fuzz.generate.Nondeterminism;
import dev.understudy.spec.internal.generated.combinations.Use.Word;
import dev.understudy.spec.internal.generated.scenario.Scenario;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** Writes a scenario step by step: fill the keys that a use names, run it, and read them back. */
final class Stage {
    private static final long YEAR_2100 = 4_102_444_800_000L;
    private static final long THREE_YEARS = 100_000_000_000L;
    private static final long DAY = 86_400_000;

    private final List<byte[][]> commands = new ArrayList<>();
    private boolean hasDeadlines;

    /** A command of plain words. */
    Stage send(String line) {
        return send(RespConnection.command(line.split(" ", -1)));
    }

    Stage send(byte[][] command) {
        commands.add(command);
        return this;
    }

    /** A command with a key in place of {@code _}. */
    Stage send(String line, Word key) {
        return send(Sample.on(key.text(), RespConnection.command(line.split(" ", -1))));
    }

    Stage sendForEach(String line, Use use) {
        use.keys().forEach(key -> send(line, key));
        return this;
    }

    Stage fill(Use use) {
        for (String name : samplesIn(use)) {
            Sample.named(name).filling().forEach(command -> send(Sample.on(name, command)));
        }
        return this;
    }

    /** The keys, and the patterns that bring keys of their own. */
    static Set<String> samplesIn(Use use) {
        Set<String> names = new LinkedHashSet<>();
        for (Word word : use.words()) {
            if (word.isKey() || Sample.named(word.text()).isOfPattern()) {
                names.add(word.text());
            }
        }
        return names;
    }

    /** Gives each of these keys of the use a distant deadline of its own, so that one that moves to another key shows. */
    Stage giveDeadlines(Use use, List<Word> keys) {
        hasDeadlines = true;
        boolean absolute = speaksOfDates(use);
        for (int i = 0; i < keys.size(); i++) {
            send(
                    absolute ? "PEXPIREAT _ " + (YEAR_2100 + i * DAY) : "PEXPIRE _ " + (THREE_YEARS + i * DAY),
                    keys.get(i));
        }
        return this;
    }

    /** Two servers' clocks need not agree, so a scenario keeps either to dates or to times to live. */
    private static boolean speaksOfDates(Use use) {
        byte[][] command = use.command();
        Traits traits = Traits.of(command);
        return traits.has(Trait.ABSOLUTE_TIME)
                || traits.expiry() == ExpiryArgument.EXAT
                || traits.expiry() == ExpiryArgument.PXAT
                || Arguments.has(command, 2, "exat", "pxat", "absttl");
    }

    /** Waits until the keys have expired, and leaves it to the next command to find that out. */
    Stage expire(List<Word> keys) {
        hasDeadlines = true;
        // A key that is named twice may be gone by its second turn.
        Set<String> seen = new HashSet<>();
        keys.stream().filter(key -> seen.add(key.text())).forEach(key -> send("PEXPIRE _ 1", key));
        return send(Scenario.PAUSE);
    }

    /** Runs it on keys that are as they were filled. */
    Stage run(Use use) {
        boolean served = Traits.of(use.command()).family() != Family.STREAM
                && !use.keys().isEmpty()
                && !Sample.named(use.keys().get(0).text()).filling().isEmpty();
        return served ? queue(use) : runAtOnce(use);
    }

    /** Redis notices a timeout only ten times a second, so what might wait goes in a transaction, where nothing does. */
    Stage runAtOnce(Use use) {
        return Timeout.longestWaitMillis(use.command()) > 0
                ? send("MULTI").queue(use).send("EXEC")
                : queue(use);
    }

    /** Sends it as it is, behind what lets the judge hold it to one order. */
    Stage queue(Use use) {
        byte[][] command = use.command();
        Nondeterminism.probe(command).ifPresent(this::send);
        return send(command);
    }

    /** Writes to each key, in a way that differs from key to key. */
    Stage change(Use use) {
        use.keys().forEach(key -> sendForEachType(use, key, Sample.Type::changing));
        return this;
    }

    Stage readBack(Use use) {
        byte[][] command = use.command();
        Traits traits = Traits.of(command);
        readKeys(use, traits);
        return traits.leavesDatabase(command) || traits.has(Trait.SWAPS_DATABASES)
                ? send("SELECT 1").readKeys(use, traits).send("SELECT 0")
                : this;
    }

    private Stage readKeys(Use use, Traits traits) {
        for (Word key : use.keys()) {
            // A time to live also says whether the key exists.
            boolean timed = hasDeadlines || traits.expiry() != null;
            send(timed ? (speaksOfDates(use) ? "PEXPIRETIME _" : "PTTL _") : "EXISTS _", key);
            sendForEachType(use, key, Sample.Type::reading);
        }
        return this;
    }

    /** Treats the key as what it held, and as what the command may have made of it. */
    private void sendForEachType(Use use, Word key, Function<Sample.Type, List<byte[][]>> templates) {
        String written = Traits.of(use.command()).has(Trait.MOVES_EXPIRY)
                ? use.keys().get(0).text()
                : key.meaning().usual().get(0);
        Stream.of(key.text(), written)
                .map(name -> Sample.named(name).type())
                .distinct()
                .forEach(type -> templates.apply(type).forEach(command -> send(Sample.on(key.text(), command))));
    }

    Scenario scenario() {
        return new Scenario(commands);
    }
}
