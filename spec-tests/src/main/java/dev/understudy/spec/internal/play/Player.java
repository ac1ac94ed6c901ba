package dev.understudy.spec.internal.play;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.command.Timeout;
import dev.understudy.core.internal.target.Safeguards;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.expect.Answer;
import dev.understudy.spec.internal.expect.Breakdown;
import dev.understudy.spec.internal.expect.CaseSteps;
import dev.understudy.spec.internal.fixture.Printable;
import dev.understudy.spec.internal.fixture.Step;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Plays cases on one server, each from empty, and leaves it empty when closed. It erases the server's data, so the
 * caller checks first that it may. Whatever the server does, a play ends in bounded time and with answers.
 */
public final class Player implements AutoCloseable {
    public static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(5);

    /** A server that we cannot restart gets so many timeouts to come back. */
    private static final int TIMEOUTS_TO_RETURN = 6;

    private static final Duration BETWEEN_KNOCKS = Duration.ofMillis(50);

    private record Trouble(Breakdown how, String message) {}

    private final Target server;
    private final boolean allowFlush;
    private final ControlConnection control;
    private final ServerReset reset;
    private final ReplyTimeouts timeouts;
    private final List<String> limits = new ArrayList<>();
    private final Abilities abilities;
    private final Eraser eraser;
    private final boolean writable;

    private String runId;
    private CaseSteps current = CaseSteps.NONE;
    private boolean dirty = true;
    private boolean restarted;
    private volatile boolean overdue;
    private @Nullable Trouble trouble;
    private @Nullable String loss;

    public Player(Target server, Duration timeout) {
        this(server, timeout, false);
    }

    /**
     * Finds out what the server can do, and empties it.
     *
     * @param allowFlush whether to go on if it is replaced by one that holds data
     * @throws CannotRunException if it answers, and cannot be emptied
     */
    public Player(Target server, Duration timeout, boolean allowFlush) {
        this.server = server;
        this.allowFlush = allowFlush;
        this.runId = server.server().runId();
        this.control = new ControlConnection(server.endpoint(), timeout, this::checkIdentity);
        this.reset = new ServerReset(control, timeout);
        this.timeouts = new ReplyTimeouts(timeout);
        try {
            this.abilities = Abilities.of(control);
            this.eraser = new Eraser(control, abilities.databases());
            limits.addAll(abilities.limits());
            limits.add(eraser.learn().limit);
            limits.removeIf(String::isEmpty);
            this.writable = eraser.canWrite();
        } catch (IOException e) {
            control.close();
            throw new CannotRunException(
                    server.description() + " failed before the first case: "
                            + Printable.of(String.valueOf(e.getMessage())),
                    e);
        }
    }

    public Target server() {
        return server;
    }

    public ReplyTimeouts timeouts() {
        return timeouts;
    }

    public Abilities abilities() {
        return abilities;
    }

    /** What the server lacks or forbids and how a run adapts, as sentences that lack only their subject. */
    public List<String> limits() {
        return limits;
    }

    /**
     * The answer to each step. A step with an expectation reads as many replies as that has, and one without finds out
     * how many there are. The list ends early where the server broke or left the script.
     */
    public List<Answer> play(List<Step> steps, Protocol protocol) {
        return play(new CaseSteps(List.of(), steps), protocol);
    }

    public List<Answer> play(CaseSteps script, Protocol protocol) {
        return play(script, protocol, (command, reply) -> reply);
    }

    /** The same, where the caller says what each command's reply is taken for. */
    public List<Answer> play(CaseSteps script, Protocol protocol, BiFunction<byte[][], Reply, Reply> asRead) {
        if (!prepare(script)) {
            return List.of(new Answer.Broken(
                    protocol, Breakdown.OTHER, "not run, since the server could not be emptied: " + trouble()));
        }
        CaseRun run = new CaseRun(this, reset, timeouts, script, protocol, asRead);
        List<Answer> answers = run.run();
        tidy(script, run.leavesClientsBehind());
        return answers;
    }

    /**
     * A connection for a case. What is written through it is erased with the rest. A hang-up during the handshake is no
     * case's fault, so we try once more.
     */
    public RespConnection connect(Protocol protocol, Consumer<byte[][]> onSend) throws IOException {
        RespConnection connection;
        try {
            connection = server.endpoint().connect(protocol, timeouts.full());
        } catch (EOFException | SocketException closed) {
            connection = server.endpoint().connect(protocol, timeouts.full());
        }
        return connection.tappedBy(onSend.andThen(eraser::sees));
    }

    /** Tells of a command that is sent some other way. */
    public void sees(byte[][] command) {
        eraser.sees(command);
    }

    /** Empties the server for a case, and says whether that worked. If not, {@link #trouble} says why. */
    public boolean prepare(CaseSteps steps) {
        current = steps;
        boolean prepared = attempt(() -> {
            eraseIfDirty();
            reset.prepare(steps);
        });
        dirty = true;
        if (abilities.ignoresHangUps()) {
            control.close(); // Such a server polls each connection, so an idle one slows the case.
        }
        return prepared;
    }

    /** Whether a later case could see a client that has hung up and is not yet dropped, even an idle one. */
    public boolean countsClients() {
        return reset.countsClients();
    }

    /** Undoes what the case can have done beyond keys. Its connections must be closed by now. */
    public void tidy(CaseSteps steps, boolean awaitClients) {
        current = steps;
        attempt(() -> {
            requireAnswerIfOverdue();
            reset.tidy(current);
            if (awaitClients) {
                reset.awaitClients(0);
            }
        });
    }

    /**
     * Empties the server, which shows whether it has lived through the case. If it has not, it is restarted or waited
     * for, and if that fails it is {@linkplain #loss lost}.
     */
    public @Nullable Outage finish() {
        if (trouble == null) {
            attempt(() -> {
                requireAnswerIfOverdue();
                if (dirty) {
                    writeAndErase();
                } else {
                    control.call(Commands.PING);
                }
            });
        }
        boolean away = trouble != null || restarted;
        boolean died = restarted || (trouble != null && trouble.how() != Breakdown.STALLED);
        List<String> log = trouble != null || overdue ? recover() : List.of();
        restarted = false;
        overdue = false;
        return away ? new Outage(died, log) : null;
    }

    /**
     * For whoever has waited in vain for the reply to a command, on any thread. Unless the command may block, the server
     * may still be at work on it, and would slow or change later cases. So {@link #finish} restarts it if it can.
     */
    public void reportOverdue(byte[][] command) {
        if (server.canRestart() && command.length > 0 && Timeout.longestWaitMillis(command) <= 0) {
            overdue = true;
        }
    }

    /** For whoever has waited in vain on the {@link #control} connection. */
    public void reportHang(IOException timeout) {
        trouble = new Trouble(Breakdown.STALLED, String.valueOf(timeout.getMessage()));
    }

    /** Why no more cases can run on the server, or null. */
    public @Nullable String loss() {
        return loss;
    }

    /** Why the server failed us after or before the last case, or null if it did not. */
    public @Nullable String trouble() {
        return trouble == null ? null : trouble.message();
    }

    /** The server's commands, or none if it does not say. */
    public CommandCatalog catalog() {
        try {
            return CommandCatalog.read(control.open());
        } catch (IOException | CannotRunException e) {
            control.close();
            return CommandCatalog.EMPTY;
        }
    }

    /** Says which arguments are keys, for a server whose keys must be deleted by name. */
    public void findKeysWith(CommandCatalog catalog) {
        eraser.findKeysWith(catalog);
    }

    /** Commands that empty the server after these, on the same connection. */
    public List<byte[][]> cleanUpAfter(List<byte[][]> commands) {
        return eraser.cleanUpAfter(commands);
    }

    public ControlConnection control() {
        return control;
    }

    @Override
    public void close() {
        attempt(this::eraseIfDirty);
        control.close();
    }

    private interface Task {
        void run() throws IOException;
    }

    private boolean attempt(Task task) {
        if (loss != null) {
            return false;
        }
        try {
            task.run();
            trouble = null;
        } catch (IOException e) {
            control.close();
            trouble = new Trouble(
                    e instanceof StalledException ? Breakdown.STALLED : Breakdown.of(e),
                    String.valueOf(e.getMessage()));
        }
        return trouble == null;
    }

    /** The server has had its timeout. What is left to learn is only whether others are kept waiting too. */
    private void requireAnswerIfOverdue() throws IOException {
        if (overdue && control.staysSilentFor(timeouts.afterHang())) {
            throw new StalledException("it answers no other client either");
        }
    }

    private void writeAndErase() throws IOException {
        dirty = true;
        if (writable && !eraser.canWrite()) {
            throw new StalledException("it no longer takes a plain SET");
        }
        eraseIfDirty();
    }

    private void eraseIfDirty() throws IOException {
        if (dirty) {
            eraser.erase();
            dirty = false;
        }
    }

    private List<String> recover() {
        List<String> log = List.of();
        try {
            log = server.canRestart() ? server.restart() : log;
        } catch (CannotRunException e) {
            loss = "it could not be started again: " + e.getMessage();
        }
        Duration patience = timeouts.full().multipliedBy(TIMEOUTS_TO_RETURN);
        Deadline deadline = Deadline.in(patience);
        while (loss == null && !attempt(this::takeBack)) {
            if (deadline.hasPassed()) {
                loss = "it did not come back within " + patience.toMillis() / 1000.0 + " s: " + trouble();
            }
            Deadline.in(BETWEEN_KNOCKS).await();
        }
        return log;
    }

    /** PING goes first, since a server that is stalled may run what it is sent in the middle of a later case. */
    private void takeBack() throws IOException {
        control.forgetHangUps();
        control.call(Commands.PING);
        reset.tidy(current);
        writeAndErase();
    }

    /** What answers after a restart or a failover may hold data that nobody has allowed us to erase. */
    private void checkIdentity(boolean refused) throws IOException {
        String now = runId.isEmpty() ? "" : Safeguards.runId(server);
        if (!refused && (now.isEmpty() || now.equals(runId))) {
            return;
        }
        restarted = true;
        if (!allowFlush && !server.canRestart() && !Safeguards.holdsNothing(server)) {
            throw new IOException("what answers there now may hold data, and is not erased without --allow-flush");
        }
        runId = now;
    }
}
