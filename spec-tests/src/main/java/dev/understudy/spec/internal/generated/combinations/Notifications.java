package dev.understudy.spec.internal.generated.combinations;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.compare.Refusal;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.check.Trial;
import dev.understudy.spec.internal.expect.Excerpt;
import dev.understudy.spec.internal.generated.scenario.Scenario;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Holds the keyspace notifications that a command causes to those of the reference. */
final class Notifications {
    private static final String SETTING = "notify-keyspace-events";

    /** Is published before and after the command, to tell its notifications from those of the set-up. */
    private static final String MARK = "mark";

    private static final String PUBLISH_MARK = "PUBLISH " + MARK + " here";

    /** So many scenarios go in one pipeline. */
    private static final int TOGETHER = 40;

    private static final int MAX_MESSAGES = 1000;

    /** What one scenario caused, and which of its commands were answered with an error. */
    private record Heard(List<String> messages, List<Boolean> errors) {
        /** After another error, as in a set-up that failed, other notifications are no news. */
        boolean contradicts(Heard right) {
            return errors.equals(right.errors) && !messages.equals(right.messages);
        }
    }

    private Notifications() {}

    static void check(Subject subject) throws IOException {
        Trial trial = subject.trial();
        List<Use> uses = Subject.admitted(Surroundings.effects(subject));
        List<Scenario> scenarios = uses.stream()
                .map(use -> new Stage()
                        .fill(use)
                        .send(PUBLISH_MARK)
                        .run(use)
                        .send(PUBLISH_MARK)
                        .scenario())
                .toList();
        List<Heard> expected;
        try {
            expected = heard(trial, trial.reference(), scenarios);
        } catch (IOException e) {
            throw new CannotRunException("lost the reference: " + e.getMessage(), e);
        }
        List<Heard> actual = heard(trial, trial.server(), scenarios);
        Target model = actual.equals(expected) ? null : trial.claimedRelease();
        List<Heard> ofItsRelease = model == null ? expected : heard(trial, model, scenarios);
        IntStream.range(0, uses.size())
                .filter(i -> actual.get(i).contradicts(expected.get(i))
                        && !actual.get(i).equals(ofItsRelease.get(i)))
                .findFirst()
                .ifPresent(i -> trial.fail(
                        Excerpt.of(uses.get(i).command()),
                        "other keyspace notifications",
                        new Stage()
                                .fill(uses.get(i)).scenario().commands().stream()
                                        .map(Excerpt::of)
                                        .toList(),
                        show(expected.get(i).messages()),
                        show(actual.get(i).messages())));
        if (!actual.equals(expected) && actual.equals(ofItsRelease)) {
            trial.note("it differs from the reference as "
                    + trial.server().server().nearestDialect() + " does");
        }
    }

    /** The notifications between the marks of each scenario. The server's setting is put back afterwards. */
    private static List<Heard> heard(Trial trial, Target server, List<Scenario> scenarios) throws IOException {
        RespConnection client = trial.connect(server);
        RespConnection listener = trial.connect(server);
        List<Reply> setting = Fields.elements(client.call("CONFIG", "GET", SETTING));
        if (setting.size() != 2 || client.call("CONFIG", "SET", SETTING, "KEA") instanceof Reply.Err) {
            throw trial.skip("needs CONFIG SET " + SETTING);
        }
        try {
            listener.call("PSUBSCRIBE", "*");
            if (!client.call(CliQuoting.split(PUBLISH_MARK)).equals(Reply.integer(1))) {
                throw trial.skip("needs PUBLISH to reach a subscriber to a pattern");
            }
            untilMark(listener);
            byte[][] set = CliQuoting.split("SET plain 1");
            client.call(set);
            client.call(CliQuoting.split("DEL plain"));
            client.call(CliQuoting.split(PUBLISH_MARK));
            // A server that publishes nothing has one fault, which the case of SET reports.
            if (untilMark(listener).isEmpty() && !trial.isAbout(set)) {
                throw trial.skip("needs keyspace notifications, of which none come");
            }
            List<Heard> heard = new ArrayList<>();
            for (List<Scenario> batch : Subject.groups(scenarios, TOGETHER).toList()) {
                for (List<Boolean> errors : run(trial, server, client, batch)) {
                    untilMark(listener);
                    heard.add(new Heard(untilMark(listener), errors));
                }
            }
            return heard;
        } finally {
            trial.connect(server).call("CONFIG", "SET", SETTING, Fields.text(setting.get(1)));
        }
    }

    /** Says for each scenario which commands got an error. The replies are other cases' business. */
    private static List<List<Boolean>> run(Trial trial, Target server, RespConnection client, List<Scenario> scenarios)
            throws IOException {
        List<byte[][]> commands = new ArrayList<>();
        List<Integer> starts = new ArrayList<>();
        for (Scenario scenario : scenarios) {
            starts.add(commands.size());
            commands.addAll(scenario.commands());
            commands.addAll(trial.cleanUpAfter(server, scenario.commands()));
        }
        commands.forEach(client::send);
        // All are read before any can end the case, or the server would go on emptying itself during the next one.
        List<Reply> replies = new ArrayList<>();
        while (replies.size() < commands.size()) {
            replies.add(client.read());
        }
        for (int i = 0; i < commands.size(); i++) {
            Refusal refusal = Refusal.of(replies.get(i));
            if (refusal != null && trial.isAbout(commands.get(i)) && server.equals(trial.server())) {
                throw trial.skip("needs " + Ascii.upper(commands.get(i)[0]) + ", which is " + refusal.words());
            }
        }
        List<Boolean> errors = replies.stream().map(Reply.Err.class::isInstance).toList();
        return IntStream.range(0, scenarios.size())
                .mapToObj(i -> errors.subList(
                        starts.get(i),
                        starts.get(i) + scenarios.get(i).commands().size()))
                .toList();
    }

    /** Each message up to the next mark, as its channel and its text. */
    private static List<String> untilMark(RespConnection listener) throws IOException {
        List<String> messages = new ArrayList<>();
        while (messages.size() < MAX_MESSAGES) {
            List<String> words = Fields.elements(listener.read()).stream()
                    .skip(2)
                    .map(Fields::text)
                    .toList();
            if (words.contains(MARK)) {
                return messages;
            }
            messages.add(String.join(" ", words));
        }
        throw new IOException("the notifications do not end");
    }

    private static String show(List<String> messages) {
        return messages.isEmpty() ? "(none)" : String.join("\n", messages);
    }
}
