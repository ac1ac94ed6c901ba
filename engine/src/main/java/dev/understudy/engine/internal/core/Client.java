package dev.understudy.engine.internal.core;

import dev.understudy.engine.internal.acl.User;
import dev.understudy.engine.internal.keyspace.Database;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The state of one connection. A script runs its commands as a client too, one that has no peer. */
public final class Client {
    /** What CLIENT REPLY has asked for. */
    public enum ReplyMode {
        ON,
        OFF,
        SKIP_NEXT,
        SKIP_THIS
    }

    private final long id;
    private final @Nullable Peer peer;
    private final long connectedAt;
    private final List<Reply> afterReply = new ArrayList<>(0);
    private Client origin = this;
    private User user;
    private Database database;
    private Protocol protocol = Protocol.RESP2;
    private String name = "";
    private String libraryName = "";
    private String libraryVersion = "";
    private boolean touching = true;
    private boolean authenticated;
    private ReplyMode replyMode = ReplyMode.ON;
    private @Nullable Transaction transaction;
    private boolean closing;

    /** Whether a command of this client is running, blocked or paused, so that its next one has to wait. */
    boolean busy;

    long lastActive;

    @Nullable
    Command lastCommand;

    Blocking.@Nullable Waiter waiter;
    boolean subscriber;

    @Nullable
    Tracker tracker;

    Client(long id, @Nullable Peer peer, User user, Database database, long now) {
        this.user = user;
        this.id = id;
        this.peer = peer;
        this.database = database;
        this.connectedAt = now;
        this.lastActive = now;
    }

    /** A client for a script of this one to run its commands as. */
    public Client newScriptClient() {
        Client script = new Client(0, null, user, database, lastActive);
        script.origin = this;
        return script;
    }

    /** This client, or the one that has started its script. */
    Client origin() {
        return origin;
    }

    public long id() {
        return id;
    }

    public Peer peer() {
        return Objects.requireNonNull(peer, "a script's client has no connection");
    }

    public boolean isScript() {
        return peer == null;
    }

    public long connectedAt() {
        return connectedAt;
    }

    public long lastActive() {
        return lastActive;
    }

    public @Nullable Command lastCommand() {
        return lastCommand;
    }

    public Database database() {
        return database;
    }

    public void select(Database database) {
        this.database = database;
    }

    public Protocol protocol() {
        return protocol;
    }

    public void setProtocol(Protocol protocol) {
        this.protocol = protocol;
    }

    /** Empty if it has none. */
    public String name() {
        return name;
    }

    public void setName(String name) {
        this.name = name;
    }

    public String libraryName() {
        return libraryName;
    }

    public void setLibraryName(String libraryName) {
        this.libraryName = libraryName;
    }

    public String libraryVersion() {
        return libraryVersion;
    }

    public void setLibraryVersion(String libraryVersion) {
        this.libraryVersion = libraryVersion;
    }

    /** Whether its commands reset the idle time of keys, as they do until CLIENT NO-TOUCH. */
    public boolean isTouching() {
        return touching;
    }

    public void setTouching(boolean touching) {
        this.touching = touching;
    }

    public User user() {
        return user;
    }

    void setUser(User user) {
        this.user = user;
    }

    boolean isAuthenticated() {
        return authenticated;
    }

    public void setAuthenticated(boolean authenticated) {
        this.authenticated = authenticated;
    }

    public ReplyMode replyMode() {
        return replyMode;
    }

    public void setReplyMode(ReplyMode replyMode) {
        this.replyMode = replyMode;
    }

    /** The commands queued since MULTI, or null outside a transaction. */
    public @Nullable Transaction transaction() {
        return transaction;
    }

    public void setTransaction(@Nullable Transaction transaction) {
        this.transaction = transaction;
    }

    /** How CLIENT TRACKING is set, or null while it is off. */
    public @Nullable Tracker tracker() {
        return tracker;
    }

    public boolean isBlocked() {
        return waiter != null;
    }

    public boolean isSubscriber() {
        return subscriber;
    }

    public boolean isClosing() {
        return closing;
    }

    /** Takes no further command, and disconnects once the current one is answered. */
    public void closeAfterReply() {
        closing = true;
    }

    public boolean canTakeCommand() {
        return !busy && !closing;
    }

    /** Sends data that is no answer to a command, such as a published message. CLIENT REPLY does not silence it. */
    public void push(Reply message) {
        peer().send(message, protocol);
    }

    /** Sends data right behind the reply to the running command. */
    public void pushAfterReply(Reply message) {
        afterReply.add(message);
    }

    /** Answers the running command, and ends it. */
    @SuppressWarnings("ReferenceEquality")
    void finish(Reply reply) {
        boolean silenced = replyMode != ReplyMode.ON && !(reply instanceof Reply.Push);
        if (reply != Call.NO_REPLY && !silenced) {
            push(reply);
        }
        if (!afterReply.isEmpty()) {
            afterReply.forEach(this::push);
            afterReply.clear();
        }
        if (replyMode == ReplyMode.SKIP_THIS || replyMode == ReplyMode.SKIP_NEXT) {
            replyMode = replyMode == ReplyMode.SKIP_NEXT ? ReplyMode.SKIP_THIS : ReplyMode.ON;
        }
        busy = false;
        if (closing) {
            peer().close(true);
        }
    }
}
