package dev.understudy.spec.internal.generated.combinations;

import dev.understudy.core.internal.command.Family;
import dev.understudy.core.internal.command.Timeout;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.fuzz.generate.Nondeterminism;
import dev.understudy.spec.internal.generated.combinations.Use.Word;
import dev.understudy.spec.internal.generated.scenario.Scenario;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Writes a scenario step by step: fill the keys that a use names, run it, and read them back. */
final class Stage {
    private static final byte[][] TYPE = CliQuoting.split("TYPE _");
    private static final byte[][] DEADLINE = CliQuoting.split("PEXPIRETIME _");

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

    /** Gives each key a deadline of its own in 2100, so that one that moves to another key shows. */
    Stage giveDeadlines(List<Word> keys) {
        hasDeadlines = true;
        for (int i = 0; i < keys.size(); i++) {
            send("PEXPIREAT _ " + (4_102_444_800_000L + i * 7_000L), keys.get(i));
        }
        return this;
    }

    /** Waits until the keys have expired, and leaves it to the next command to find that out. */
    Stage expire(List<Word> keys) {
        hasDeadlines = true;
        keys.forEach(key -> send("PEXPIRE _ 1", key));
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

    /** Reads each key as what it held, and as what the command may have made of it. */
    Stage readBack(Use use) {
        byte[][] command = use.command();
        Traits traits = Traits.of(command);
        readKeys(use, traits);
        return traits.leavesDatabase(command) || traits.has(Trait.SWAPS_DATABASES)
                ? send("SELECT 1").readKeys(use, traits).send("SELECT 0")
                : this;
    }

    private Stage readKeys(Use use, Traits traits) {
        List<Word> keys = use.keys();
        for (Word key : keys) {
            String written = traits.has(Trait.MOVES_EXPIRY)
                    ? keys.get(0).text()
                    : key.meaning().usual().get(0);
            Stream.of(key.text(), written)
                    .map(name -> Sample.named(name).reading())
                    .distinct()
                    .forEach(reading -> reading.forEach(command -> send(Sample.on(key.text(), command))));
            send(Sample.on(key.text(), TYPE));
            // PEXPIRETIME came with Redis 7.0. A server without it should fail only the cases that are about time.
            if (hasDeadlines || traits.expiry() != null) {
                send(Sample.on(key.text(), DEADLINE));
            }
        }
        return this;
    }

    Scenario scenario() {
        return new Scenario(commands);
    }
}
