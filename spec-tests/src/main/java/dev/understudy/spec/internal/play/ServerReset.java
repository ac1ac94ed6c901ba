package dev.understudy.spec.internal.play;

import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.expect.CaseSteps;
import dev.understudy.spec.internal.expect.Expectations;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Undoes what a case leaves beyond keys. It undoes only what the case can have done. */
final class ServerReset {

    /** How long a server gets to notice a disconnection. */
    private static final Duration NOTICE = Duration.ofSeconds(1);

    private static final Duration NOTICE_UNSEEN = Duration.ofMillis(20);

    private final ControlConnection control;
    private final Duration timeout;
    /** The connections that are not a case's, ours included, or null before the first case. */
    private @Nullable Long otherClients;

    private @Nullable Map<Reply, Reply> settings;
    private @Nullable List<Reply> users;

    ServerReset(ControlConnection control, Duration timeout) {
        this.control = control;
        this.timeout = timeout;
    }

    void prepare(CaseSteps script) throws IOException {
        if (otherClients == null) {
            otherClients = control.clients("connected_clients");
            control.call("SCRIPT", "FLUSH");
            control.call("FUNCTION", "FLUSH");
        }
        if (settings == null && script.commandNames().contains("config")) {
            settings = currentSettings();
        }
        if (users == null && script.commandNames().contains("acl")) {
            users = Fields.elements(control.call("ACL", "LIST"));
        }
    }

    /** Everything but the keys, which are still to be compared. */
    void tidy(CaseSteps script) throws IOException {
        if (script.commandNames().contains("client")) {
            control.call("CLIENT", "UNPAUSE");
        }
        if (script.uses(Trait.CACHES_SCRIPTS)) {
            flushOrKill("SCRIPT");
        }
        if (script.uses(Trait.MANAGES_LIBRARIES)) {
            flushOrKill("FUNCTION");
        }
        if (settings != null && script.commandNames().contains("config")) {
            restoreSettings(settings);
        }
        if (users != null && script.commandNames().contains("acl")) {
            restoreUsers(users);
        }
    }

    boolean countsClients() {
        return otherClients != null && otherClients != ControlConnection.UNKNOWN;
    }

    /** Returns once the server has dropped all of the case's clients but so many. */
    void awaitClients(int stillOpen) throws IOException {
        if (otherClients == null || otherClients == ControlConnection.UNKNOWN) {
            Deadline.in(NOTICE_UNSEEN).await();
            return;
        }
        Deadline deadline = Deadline.in(NOTICE);
        long others;
        do {
            long connected = control.clients("connected_clients");
            if (connected == ControlConnection.BUSY) {
                return;
            }
            others = connected - stillOpen;
        } while (others > otherClients && deadline.allowsRetry());
        if (stillOpen == 0) {
            otherClients = others; // Someone else came or went, and that must not cost a wait every time.
        }
    }

    private void flushOrKill(String container) throws IOException {
        Deadline deadline = Deadline.in(timeout);
        while (ControlConnection.isBusy(control.call(container, "FLUSH")) && deadline.allowsRetry()) {
            control.call("SCRIPT", "KILL");
            control.call("FUNCTION", "KILL");
        }
    }

    private Map<Reply, Reply> currentSettings() throws IOException {
        Map<Reply, Reply> values = new HashMap<>();
        for (List<Reply> pair : Fields.groups(Fields.elements(control.call("CONFIG", "GET", "*")), 2)) {
            values.put(pair.get(0), pair.get(pair.size() - 1));
        }
        return values;
    }

    private void restoreSettings(Map<Reply, Reply> original) throws IOException {
        for (Map.Entry<Reply, Reply> setting : currentSettings().entrySet()) {
            Reply value = original.get(setting.getKey());
            if (value != null && !value.equals(setting.getValue())) {
                control.call("CONFIG", "SET", Expectations.textOf(setting.getKey()), Expectations.textOf(value));
            }
        }
    }

    /** Each line of ACL LIST is "user", a name and its rules. */
    private void restoreUsers(List<Reply> original) throws IOException {
        List<Reply> current = Fields.elements(control.call("ACL", "LIST"));
        Set<String> kept = new HashSet<>();
        for (Reply line : original) {
            String[] words = Expectations.textOf(line).split(" ", 3);
            if (words.length == 3 && kept.add(words[1]) && !current.contains(line)) {
                control.call(("ACL SETUSER " + words[1] + " reset " + words[2]).split(" ", -1));
            }
        }
        for (Reply line : current) {
            String[] words = Expectations.textOf(line).split(" ", 3);
            if (words.length == 3 && !kept.contains(words[1])) {
                control.call("ACL", "DELUSER", words[1]);
            }
        }
    }
}
