package dev.understudy.engine.internal.core;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.acl.Denial;
import dev.understudy.engine.internal.acl.User;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.config.Setting;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.Collection;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The users of an engine, and the checks on what their clients do. */
public final class AccessControl {
    public static final String DEFAULT_USER = "default";

    private final Server server;
    private final NavigableMap<String, User> users = new TreeMap<>();
    private final DenialLog log = new DenialLog();

    AccessControl(Server server) {
        this.server = server;
        setUser(DEFAULT_USER, List.of("on", "nopass", "~*", "&*", "+@all"));
    }

    /** In the order of their names. */
    public Collection<User> users() {
        return users.values();
    }

    public @Nullable User user(String name) {
        return users.get(name);
    }

    public User defaultUser() {
        return Objects.requireNonNull(users.get(DEFAULT_USER));
    }

    public DenialLog log() {
        return log;
    }

    /** Makes or changes a user. Its clients have the new rules at once, and those that lose a subscription are dropped. */
    public void setUser(String name, List<String> rules) {
        boolean allChannels = server.config().text(Setting.ACL_PUBSUB_DEFAULT).equals("allchannels");
        User before = users.get(name);
        if (before == null) {
            before = new User(name, server.commands().known(), allChannels);
            if (server.config().has(Feature.USERS_SANITIZE_PAYLOAD)) {
                before = before.with(List.of("sanitize-payload"), allChannels);
            }
        }
        User user = before.with(rules, allChannels);
        users.put(name, user);
        for (Client client : clientsOf(name)) {
            client.setUser(user);
            if (!maySubscribe(client)) {
                drop(client);
            }
        }
    }

    /** Removes a user and drops its clients. Returns whether there was one. */
    public boolean deleteUser(String name) {
        clientsOf(name).forEach(this::drop);
        return users.remove(name) != null;
    }

    /** Makes {@code requirepass} the default user's only password. */
    public void applyRequirepass() {
        String password = server.config().text(Setting.REQUIREPASS);
        setUser(DEFAULT_USER, List.of("resetpass", password.isEmpty() ? "nopass" : ">" + password));
    }

    /** Whether a new connection has to log in. */
    boolean requiresLogin() {
        User user = defaultUser();
        return !user.takesAnyPassword() || !user.isEnabled();
    }

    public void logIn(Call call, String name, byte[] password) {
        User user = users.get(name);
        if (user == null || !user.accepts(password)) {
            log.add(call, name, new Denial(Denial.Reason.AUTH, call.text(0), 0));
            throw new CommandException("WRONGPASS invalid username-password pair or user is disabled.");
        }
        call.client().setUser(user);
        call.client().setAuthenticated(true);
    }

    /** Why a user may not run a command, or null. */
    public static @Nullable Denial check(User user, Command command, byte[][] arguments) {
        return user.isUnrestricted() || command.has(Flag.NO_AUTH)
                ? null
                : user.check(AclRequests.of(command, arguments));
    }

    /** As {@link #check}, for a command that is about to run or be queued. A denial goes into the log. */
    public @Nullable Denial enforce(Client client, Command command, byte[][] arguments, boolean nested) {
        Denial denial = check(client.user(), command, arguments);
        if (denial != null) {
            log.add(
                    new Call(server, client, command, arguments, nested),
                    client.user().name(),
                    denial);
        }
        return denial;
    }

    /** As {@link #enforce}, with the error for a command that the client itself has sent. */
    Reply.@Nullable Err refusal(Client client, Command command, byte[][] arguments) {
        Denial denial = enforce(client, command, arguments, false);
        return denial == null ? null : new Reply.Err(DenialText.toClient(server.config(), client.user(), denial));
    }

    /** Whether the call may read keys that it does not name, as SORT does through a pattern. */
    public static boolean readsEveryKey(Call call) {
        User user = call.client().user();
        return user.isUnrestricted() || user.readsEveryKeyIn(AclRequests.of(call.command(), call.arguments()));
    }

    private boolean maySubscribe(Client client) {
        return Stream.of(PubSub.Kind.values())
                .allMatch(kind -> server.pubSub().subscriptions(client, kind).stream()
                        .allMatch(name -> client.user().allowsChannel(Ascii.text(name), kind == PubSub.Kind.PATTERN)));
    }

    private List<Client> clientsOf(String name) {
        return server.clients().stream()
                .filter(client -> client.user().name().equals(name))
                .toList();
    }

    private void drop(Client client) {
        if (client == server.dispatcher().currentClient()) {
            client.closeAfterReply();
        } else {
            server.kill(client);
        }
    }
}
