package dev.understudy.spec.internal.play;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.expect.Answer;
import dev.understudy.spec.internal.expect.CaseSteps;
import dev.understudy.spec.internal.fixture.Step;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Plays cases on one server, each from empty, and leaves it empty when closed. It erases the server's data, so the
 * caller checks first that it may. Whatever the server does, a play ends in bounded time and with answers.
 */
public final class Player implements AutoCloseable {
    public static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(5);

    /** After so many hangs in a row between cases, the server is taken for dead. */
    private static final int HANGS_UNTIL_DEAD = 2;

    private final Target server;
    private final ControlConnection control;
    private final ServerReset reset;
    private final ReplyTimeouts timeouts;
    private boolean used;
    private int hangs;
    private @Nullable String trouble;

    public Player(Target server, Duration timeout) {
        this.server = server;
        this.control = new ControlConnection(server.endpoint(), timeout);
        this.reset = new ServerReset(control, timeout);
        this.timeouts = new ReplyTimeouts(timeout);
    }

    public Target server() {
        return server;
    }

    /**
     * The answer to each step. A step with an expectation reads as many replies as that has, and one without finds out
     * how many there are. The list ends early where the server broke or left the script.
     */
    public List<Answer> play(List<Step> steps, Protocol protocol) {
        return play(new CaseSteps(List.of(), steps), protocol);
    }

    public List<Answer> play(CaseSteps script, Protocol protocol) {
        if (!prepare(script)) {
            return List.of(new Answer.Broken(protocol, "not run, since the server could not be emptied: " + trouble));
        }
        CaseRun run = new CaseRun(server, control, reset, timeouts, script, protocol);
        List<Answer> answers = run.run();
        tidy(script, run.leavesClientsBehind());
        return answers;
    }

    /** Empties the server for a case, and says whether that worked. If not, {@link #trouble} says why. */
    public boolean prepare(CaseSteps steps) {
        boolean prepared = attempt(() -> reset.prepare(steps));
        used |= prepared;
        return prepared;
    }

    /** Undoes what the case can have done beyond keys. Its connections must be closed by now. */
    public void tidy(CaseSteps steps, boolean awaitClients) {
        attempt(() -> {
            reset.tidy(steps);
            if (awaitClients) {
                reset.awaitClients(0);
            }
        });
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

    /** A command without which the server's data cannot be read, and which it refuses; or null. */
    @Nullable
    public String lackingCommandForData() {
        try {
            for (String command : List.of("SCAN 0 COUNT 1", "TYPE k", "PTTL k", "EXISTS k")) {
                String[] words = command.split(" ", -1);
                if (control.call(words) instanceof Reply.Err) {
                    return words[0];
                }
            }
        } catch (IOException e) {
            // A server that breaks is not excused: its cases will fail.
        }
        return null;
    }

    public ControlConnection control() {
        return control;
    }

    /** Why the server failed us after or before the last case, or null if it did not. */
    @Nullable
    public String trouble() {
        return trouble;
    }

    @Override
    public void close() {
        if (used) {
            used = false;
            attempt(reset::flush);
        }
        control.close();
    }

    private interface Task {
        void run() throws IOException;
    }

    private boolean attempt(Task task) {
        if (hangs >= HANGS_UNTIL_DEAD) {
            return false;
        }
        Deadline timeout = Deadline.in(timeouts.full().dividedBy(2));
        try {
            task.run();
            hangs = 0;
            trouble = null;
        } catch (IOException e) {
            // A quick refusal costs nothing to try again, and the server may be restarting.
            hangs += timeout.hasPassed() ? 1 : 0;
            trouble = String.valueOf(e.getMessage());
        }
        return trouble == null;
    }
}
