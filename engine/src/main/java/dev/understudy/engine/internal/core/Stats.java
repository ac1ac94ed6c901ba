package dev.understudy.engine.internal.core;

import dev.understudy.engine.internal.acl.Denial;
import dev.understudy.resp.Reply;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The counts of commands, errors and connections that INFO reports. */
public final class Stats {
    /** Scripts can make up error codes without end. */
    private static final int MAX_ERROR_CODES = 128;

    /** What became of one command's calls. */
    public static final class Calls {
        public long ran;
        public long rejected;
        public long failed;
    }

    private final Map<Command, Calls> calls = new HashMap<>();
    private final Map<String, Long> errors = new TreeMap<>();
    private final Map<Denial.Reason, Long> denials = new EnumMap<>(Denial.Reason.class);
    private Reply.@Nullable Err passedOn;
    private long errorReplies;
    private long connections;
    private long rejectedConnections;

    public Map<Command, Calls> calls() {
        return calls;
    }

    public Map<String, Long> errorsByCode() {
        return errors;
    }

    public long errorReplies() {
        return errorReplies;
    }

    public long connections() {
        return connections;
    }

    public long rejectedConnections() {
        return rejectedConnections;
    }

    public long denials(Denial.Reason reason) {
        return denials.getOrDefault(reason, 0L);
    }

    public void reset() {
        calls.clear();
        errors.clear();
        denials.clear();
        errorReplies = 0;
        connections = 0;
        rejectedConnections = 0;
    }

    /** Counts a command that was refused before it could run. */
    public void rejected(@Nullable Command command, Reply.Err error) {
        if (command != null) {
            of(command).rejected++;
        }
        count(error);
    }

    /** Says that the running script is about to fail with the error of a command it ran, which is not to count twice. */
    public void alreadyCounted(Reply.Err error) {
        passedOn = error;
    }

    void ran(Command command) {
        of(command).ran++;
    }

    @SuppressWarnings("ReferenceEquality")
    void failed(Command command, Reply.Err error) {
        of(command).failed++;
        if (error != passedOn) {
            count(error);
        }
    }

    void denied(Denial.Reason reason) {
        denials.merge(reason, 1L, Long::sum);
    }

    void connected(boolean accepted) {
        if (accepted) {
            connections++;
        } else {
            rejectedConnections++;
        }
    }

    private Calls of(Command command) {
        return calls.computeIfAbsent(command, unused -> new Calls());
    }

    private void count(Reply.Err error) {
        errorReplies++;
        if (errors.size() < MAX_ERROR_CODES || errors.containsKey(error.code())) {
            errors.merge(error.code(), 1L, Long::sum);
        }
    }
}
