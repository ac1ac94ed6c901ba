package dev.understudy.spec.internal.play;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.command.Family;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.compare.Refusal;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.expect.Answer;
import dev.understudy.spec.internal.expect.Breakdown;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a server lacks or forbids of the things that many cases need. It is found out once, by commands that only read.
 *
 * @param resp2 false if it answers in RESP3 a client that has not asked for that, as fakeredis does
 * @param databases how many of the usual 16 can be selected
 * @param hangsUp whether it closes the connection on a command that it lacks, as twemproxy does
 * @param closesAfterError whether it closes the connection once it has answered with an error, as fakeredis does
 * @param ignoresHangUps whether it keeps a connection whose client has closed it, as fakeredis does
 * @param bulkAsStatus whether it sends a plain value as a status, as fakeredis does
 * @param setsAsArrays whether it sends an array where RESP3 has a set, as fakeredis does
 * @param unknownCommand how its error for a command that it lacks begins, or empty if that says too little
 * @param lackedForData a command without which its data cannot be read, and which it refuses; or null
 */
public record Abilities(
        boolean resp2,
        boolean resp3,
        int databases,
        boolean hangsUp,
        boolean closesAfterError,
        boolean ignoresHangUps,
        boolean bulkAsStatus,
        boolean setsAsArrays,
        String unknownCommand,
        @Nullable String lackedForData) {
    public static final int USUAL_DATABASES = 16;

    private static final String NO_COMMAND = "understudyprobe";

    /** Fewer letters, such as "ERR ", also begin other errors. */
    private static final int TELLING_LENGTH = 12;

    static Abilities of(ControlConnection control) throws IOException {
        Reply unknown = control.call(NO_COMMAND);
        boolean closesAfterError = !unknown.equals(ControlConnection.HUNG_UP) && !isStillOpen(control);
        String start = Fields.text(unknown).split("(?i)" + NO_COMMAND, -1)[0];
        boolean resp3 = control.call("HELLO", "3") instanceof Reply.Map;
        boolean setsAsArrays = resp3 && control.call("SMEMBERS", NO_COMMAND) instanceof Reply.Array;
        control.close(); // It may be in RESP3 now.
        int databases = USUAL_DATABASES;
        while (databases > 1 && control.call(Commands.select(databases - 1)) instanceof Reply.Err) {
            databases--;
        }
        control.close();
        return new Abilities(
                !resp3 || !control.call("GET", NO_COMMAND).equals(Reply.Nil.RESP3),
                resp3,
                databases,
                unknown.equals(ControlConnection.HUNG_UP),
                closesAfterError,
                ignoresHangUps(control),
                bulkAsStatus(control),
                setsAsArrays,
                start.length() < TELLING_LENGTH ? "" : start,
                lackedForData(control));
    }

    /** Whether a connection that has sent this command may be more than a new one would be. */
    public static boolean leavesState(byte[][] command) {
        Family family = Traits.of(command).family();
        return command.length == 0
                || family == Family.TRANSACTIONS
                || family == Family.PUBSUB
                || family == Family.CONNECTION;
    }

    /** Those of these protocols in which it is worth running a case. A run in RESP2 alone is to show all that goes wrong. */
    public List<Protocol> among(Set<Protocol> ofTheRun) {
        return ofTheRun.stream()
                .filter(protocol -> protocol == Protocol.RESP3 ? resp3 : resp2 || ofTheRun.size() == 1)
                .sorted()
                .toList();
    }

    /** Whether it drops connections in the normal course of things, so that commands cannot be pipelined. */
    public boolean dropsConnections() {
        return hangsUp || closesAfterError;
    }

    /** Ends a connection as a client does. A server that would never let go of it gets a reset. */
    public void hangUp(RespConnection connection) {
        if (ignoresHangUps) {
            connection.abort();
        } else {
            connection.close();
        }
    }

    /** The refusal that this answer is, coming from this server, or null. */
    public @Nullable Refusal refusalIn(Answer answer) {
        boolean inOwnWords = !unknownCommand.isEmpty()
                && answer.reply() instanceof Reply.Err error
                && error.text().startsWith(unknownCommand);
        return inOwnWords || (hangsUp && answer instanceof Answer.Closed)
                ? Refusal.UNSUPPORTED
                : Refusal.of(answer.reply());
    }

    /** What a run should tell its user, as sentences about the server. */
    List<String> limits() {
        List<String> limits = new ArrayList<>();
        if (!resp2) {
            limits.add(
                    "answers in RESP3 without being asked to, which fails one case, and the others run in RESP3 alone");
        }
        if (!resp3) {
            limits.add("does not answer HELLO 3 in RESP3, so nothing runs in RESP3");
        }
        if (databases < USUAL_DATABASES) {
            limits.add("has " + databases + (databases == 1 ? " database" : " databases")
                    + ", so the cases that need more are skipped");
        }
        if (hangsUp) {
            limits.add("hangs up on a command that it lacks, so a hang-up counts as 'not supported'");
        }
        if (closesAfterError) {
            limits.add(
                    "closes the connection after an error, so a case connects again, or is skipped if that would lose its state");
        }
        if (ignoresHangUps) {
            limits.add("keeps a connection that its client has closed, so clients leave with a reset");
        }
        if (bulkAsStatus) {
            limits.add("sends values as statuses, which fails only the cases about the command that sends them");
        }
        if (setsAsArrays) {
            limits.add("sends sets as arrays in RESP3, which fails only the cases about the command that sends them");
        }
        if (lackedForData != null) {
            limits.add("refuses " + lackedForData + ", so the data that a case leaves is not compared");
        }
        return limits;
    }

    private static boolean isStillOpen(ControlConnection control) throws IOException {
        try {
            control.open().call(Commands.PING);
            return true;
        } catch (EOFException | SocketException closed) {
            control.close();
            return false;
        }
    }

    private static boolean bulkAsStatus(ControlConnection control) throws IOException {
        return control.call("PING", NO_COMMAND).equals(new Reply.Status(NO_COMMAND));
    }

    private static boolean ignoresHangUps(ControlConnection control) throws IOException {
        RespConnection connection = control.open();
        try {
            connection.endOutput();
            connection.read();
            return false;
        } catch (IOException e) {
            return Breakdown.of(e) == Breakdown.STALLED;
        } finally {
            control.close();
        }
    }

    private static @Nullable String lackedForData(ControlConnection control) throws IOException {
        for (String line : List.of("SCAN 0 COUNT 1", "TYPE k", "PTTL k", "EXISTS k")) {
            String[] words = line.split(" ", -1);
            if (control.call(words) instanceof Reply.Err) {
                return words[0];
            }
        }
        return null;
    }
}
