package dev.understudy.engine.internal.core;

import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Lets a test see the commands that come over sockets, and make them go wrong. An engine has none until a test asks. */
public final class Interceptor {
    /** What happens to a command in place of the usual. */
    public interface Effect {
        void apply(Interceptor interceptor, Client client, byte[][] command);
    }

    private static final class Rule {
        final Predicate<byte[][]> matches;
        final Effect effect;
        long timesLeft;

        Rule(Predicate<byte[][]> matches, Effect effect, long times) {
            this.matches = matches;
            this.effect = effect;
            this.timesLeft = times;
        }
    }

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Delayed(Client client, byte[][] command, long since, long millis) {}

    private final Server server;
    private final List<Rule> rules = new ArrayList<>();
    private final List<Delayed> delayed = new ArrayList<>();
    private @Nullable List<byte[][]> recorded;

    Interceptor(Server server) {
        this.server = server;
    }

    public void startRecording() {
        recorded = new ArrayList<>();
    }

    /** Null if recording has not been started. */
    public @Nullable List<byte[][]> recorded() {
        return recorded == null ? null : List.copyOf(recorded);
    }

    /** Adds a rule for the commands that begin with these words. Of the rules that match a command, the oldest applies. */
    public void add(byte[][] words, Effect effect, long times) {
        Command command = words.length == 0 ? null : server.commands().find(words);
        if (words.length > 0 && command == null && server.commands().reasonLeftOut(words) == null) {
            throw new IllegalArgumentException("no command begins with "
                    + Stream.of(words).map(CliQuoting::quote).collect(Collectors.joining(" ")));
        }
        int names = command != null && !command.name().contains("|") ? 1 : 2;
        rules.add(new Rule(arguments -> beginsWith(arguments, words, names), effect, times));
    }

    /** Drops every rule, and runs what is being delayed. */
    public void clear() {
        rules.clear();
        release(Long.MAX_VALUE);
    }

    /** As {@link Dispatcher#execute}. */
    public void execute(Client client, byte[][] command) {
        if (recorded != null) {
            recorded.add(command);
        }
        for (int i = 0; i < rules.size(); i++) {
            Rule rule = rules.get(i);
            if (rule.matches.test(command)) {
                if (--rule.timesLeft == 0) {
                    rules.remove(i);
                }
                rule.effect.apply(this, client, command);
                return;
            }
        }
        server.dispatcher().execute(client, command);
    }

    public void refuse(Client client, byte[][] command, Reply.Err error) {
        server.dispatcher().reject(client, server.commands().find(command), error);
    }

    public void delay(Client client, byte[][] command, long millis) {
        client.busy = true;
        delayed.add(new Delayed(client, command, server.keyspace().clock().millis(), millis));
    }

    public void runAndDisconnect(Client client, byte[][] command) {
        client.setReplyMode(Client.ReplyMode.OFF);
        server.dispatcher().execute(client, command);
        client.closeAfterReply();
    }

    /** Runs the delayed commands that have fallen due. That of a client which has gone is lost, as in CLIENT PAUSE. */
    void release(long now) {
        List<Delayed> due =
                delayed.stream().filter(each -> now - each.since >= each.millis).toList();
        delayed.removeAll(due);
        for (Delayed each : due) {
            if (!each.client.isClosing()) {
                server.dispatcher().execute(each.client, each.command);
                each.client.peer().resume();
            }
        }
    }

    private static boolean beginsWith(byte[][] arguments, byte[][] words, int names) {
        return arguments.length >= words.length
                && IntStream.range(0, words.length)
                        .allMatch(i -> i < names
                                ? Ascii.lower(arguments[i]).equals(Ascii.lower(words[i]))
                                : Arrays.equals(arguments[i], words[i]));
    }
}
