package dev.understudy.spec.internal.generated.combinations;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.command.Family;
import dev.understudy.core.internal.command.KeySpec;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.check.Trial;
import dev.understudy.spec.internal.expect.Answer;
import dev.understudy.spec.internal.generated.probe.ProbeRunner;
import dev.understudy.spec.internal.generated.probe.Visit;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * What a server knows of the keys of each command: what it tells cluster clients and proxies, and what it tracks for a
 * client's cache. A case covers a family, since a server that lacks such a feature lacks it for all commands.
 */
final class FamilyCases {
    private static final String MARK = "mark";
    private static final int MAX_PUSHES = 1000;

    /** The flags by which a client chooses a server, or decides to ask for the keys. */
    private static final List<String> ROUTING_FLAGS = List.of("write", "readonly", "movablekeys");

    private interface Look {
        void run(Visit visit, RespConnection client, List<Subject> subjects) throws IOException;
    }

    private FamilyCases() {}

    static Stream<GeneratedCase> of(Family family, List<Traits> commands) {
        String name = family.label();
        return Stream.of(
                caseOf(
                        "command",
                        "INFO gives the arity and keys of each " + name + " command",
                        commands,
                        FamilyCases::rows),
                caseOf("command", "GETKEYS finds the keys of each " + name + " command", commands, FamilyCases::keys),
                caseOf(
                        "client",
                        "TRACKING follows the keys of each " + name + " command",
                        commands,
                        FamilyCases::track));
    }

    private static GeneratedCase caseOf(String command, String name, List<Traits> commands, Look look) {
        String title = command.toUpperCase(Locale.ROOT) + " " + name;
        return GeneratedCase.once("surface/" + command, title, Set.of(command), trial -> {
            if (trial.abilities().dropsConnections()) {
                throw trial.skip("needs a connection that outlives an error");
            }
            List<Subject> subjects = subjects(trial, commands);
            ProbeRunner.run(trial, visit -> look.run(visit, visit.connect(), subjects));
        });
    }

    /** Those that both servers have. One that the target lacks fails its own cases, and need not fail these too. */
    private static List<Subject> subjects(Trial trial, List<Traits> commands) throws IOException {
        RespConnection target = trial.connect();
        List<Subject> subjects = new ArrayList<>();
        for (Traits traits : commands) {
            byte[][] bare = RespConnection.command(traits.name().split("\\|", -1));
            if (trial.catalog().find(bare) != null && !lacks(trial, target, bare)) {
                subjects.add(Subject.of(traits, trial));
            }
        }
        if (subjects.isEmpty()) {
            throw trial.skip("needs a command of the family");
        }
        return subjects;
    }

    private static boolean lacks(Trial trial, RespConnection target, byte[][] bare) throws IOException {
        return trial.abilities().refusalIn(new Answer.Replied(trial.protocol(), List.of(target.call(bare)))) != null;
    }

    private static void rows(Visit visit, RespConnection client, List<Subject> subjects) throws IOException {
        for (Subject subject : subjects) {
            byte[][] command =
                    RespConnection.command("COMMAND", "INFO", subject.traits().name());
            Reply row = Fields.get(visit.require(client, command), 0);
            List<Reply> facts = new ArrayList<>();
            facts.add(Reply.bulk(Fields.text(Fields.get(row, 0)).toLowerCase(Locale.ROOT)));
            Stream.of(1, 3, 4, 5)
                    .forEach(place -> facts.add(Objects.requireNonNullElse(Fields.get(row, place), Reply.Nil.BULK)));
            ROUTING_FLAGS.stream()
                    .filter(Fields.words(Fields.get(row, 2))::contains)
                    .forEach(flag -> facts.add(Reply.bulk(flag)));
            visit.forgetHistory();
            visit.observe(command, "the name, arity, first key, last key, step and flags", new Reply.Array(facts));
        }
    }

    private static void keys(Visit visit, RespConnection client, List<Subject> subjects) throws IOException {
        for (Subject subject : subjects) {
            for (Use use : uses(subject)) {
                if (lacksAnId(use.command())) {
                    continue;
                }
                byte[][] command = Stream.concat(
                                Stream.of(RespConnection.command("COMMAND", "GETKEYS")), Stream.of(use.command()))
                        .toArray(byte[][]::new);
                visit.forgetHistory();
                visit.judge(client, command, reply -> reply instanceof Reply.Err error ? error.code() : reply);
            }
        }
    }

    /** Builds of one release disagree on whether such a read of streams has keys. All refuse to run it. */
    private static boolean lacksAnId(byte[][] command) {
        return Traits.of(command).keys() == KeySpec.Layout.AFTER_STREAMS
                && (command.length - Arguments.find(command, 1, "streams")) % 2 == 0;
    }

    /** A read must make the server track its keys, and a write must invalidate those that it changes. */
    private static void track(Visit visit, RespConnection client, List<Subject> subjects) throws IOException {
        visit.require(client, "HELLO 3");
        visit.require(client, "CLIENT TRACKING ON");
        for (Subject subject : subjects) {
            for (Use use : Subject.admitted(Stream.of(subject.uses().plain()))) {
                Stage stage = new Stage().fill(use);
                if (subject.readOnly()) {
                    stage.run(use).send("ECHO " + MARK).sendForEach("DEL _", use);
                } else {
                    stage.sendForEach("EXISTS _", use).send("ECHO " + MARK).run(use);
                }
                List<byte[][]> commands = stage.send(Commands.PING).scenario().commands();
                visit.forgetHistory();
                Reply invalidated = invalidated(visit, client, commands);
                visit.observe(
                        RespConnection.command("CLIENT", "TRACKING", "ON"),
                        "the keys that are invalidated",
                        invalidated);
                invalidated(visit, client, visit.cleanUpAfter(commands));
            }
        }
    }

    /** The keys of the invalidations that come after the mark. */
    private static Reply invalidated(Visit visit, RespConnection client, List<byte[][]> commands) throws IOException {
        commands.forEach(command -> visit.send(client, command));
        Set<String> keys = new TreeSet<>();
        for (int replies = 0, pushes = 0; replies < commands.size(); ) {
            Reply reply = client.read();
            if (reply instanceof Reply.Push) {
                Fields.elements(Fields.get(reply, 1)).forEach(key -> keys.add(Fields.text(key)));
                if (++pushes > MAX_PUSHES) {
                    throw new IOException("the invalidations do not end");
                }
            } else {
                replies++;
                if (Fields.text(reply).equals(MARK)) {
                    keys.clear();
                }
            }
        }
        return new Reply.Array(keys.stream().<Reply>map(Reply::bulk).toList());
    }

    private static List<Use> uses(Subject subject) {
        return Subject.admitted(Stream.concat(Stream.of(subject.uses().plain()), subject.uses().singles().stream()));
    }
}
