package dev.understudy.spec.internal.generated.scenario;

import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.check.Trial;
import dev.understudy.spec.internal.fuzz.Divergence.InReply;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/**
 * Scenarios in which a plain command takes the place of the one that a case is about. What goes wrong in them too is a
 * fault of scripts or transactions as such, which their own cases report.
 */
final class Controls {
    private static final String FILL = "SET control a";
    private static final String WORKS = "STRLEN control";
    private static final String FAILS = "LLEN control";

    /** Its last reply is wrong if a transaction that did not run, or held an error, leaves something on its connection. */
    private static final Scenario AFTER_ABORTS = Scenario.of(Stream.of(
                    List.of("WATCH control", FILL, "MULTI", WORKS, "EXEC"),
                    List.of("MULTI", WORKS, "DISCARD"),
                    List.of("MULTI", WORKS, FAILS, "EXEC"),
                    List.of("MULTI", WORKS, "EXEC"))
            .flatMap(List::stream)
            .toArray(String[]::new));

    /**
     * The last reply of one is wrong if the protocol that a script chooses has no effect on its calls, or else becomes the
     * client's once the script has failed.
     */
    private static final List<Scenario> SETRESP = List.of(
            Scenario.of("EVAL \"redis.setresp(3) return type(redis.call('GET', KEYS[1]))\" 1 control"),
            Scenario.of("EVAL 'redis.setresp(3) return nothing()' 0", "GET control"));

    private final Trial trial;
    private final RespConnection reference;
    private final BooleanSupplier stepwise;

    /** By the text of a control, the target's last reply if that is wrong. */
    private final Map<List<String>, Optional<Reply>> tried = new HashMap<>();

    Controls(Trial trial, RespConnection reference, BooleanSupplier stepwise) {
        this.trial = trial;
        this.reference = reference;
        this.stepwise = stepwise;
    }

    boolean abortsLeaveATrace() throws IOException {
        return wrongReplyTo(AFTER_ABORTS).isPresent();
    }

    boolean setrespIsFaulty() throws IOException {
        for (Scenario control : SETRESP) {
            // An error is a fault of scripts as such, which is found otherwise.
            if (wrongReplyTo(control)
                    .filter(reply -> !(reply instanceof Reply.Err))
                    .isPresent()) {
                return true;
            }
        }
        return false;
    }

    /** Whether a script or a transaction gives just this wrong reply with a plain command in it too. */
    boolean isOfItsCarrier(byte[][] carrier, InReply found) throws IOException {
        Optional<Scenario> control = of(carrier, found.expected());
        return !trial.isAbout(carrier)
                && control.isPresent()
                && wrongReplyTo(control.get()).equals(Optional.of(found.actual()));
    }

    /** The target's last reply, if that is wrong. A control that runs the case's own command shows nothing. */
    private Optional<Reply> wrongReplyTo(Scenario control) throws IOException {
        if (control.commands().stream().flatMap(Stream::of).anyMatch(word -> trial.isAbout(new byte[][] {word}))) {
            return Optional.empty();
        }
        List<String> text = control.commands().stream().map(CliQuoting::join).toList();
        if (!tried.containsKey(text)) {
            tried.put(text, tryOut(control));
        }
        return tried.getOrDefault(text, Optional.empty());
    }

    private Optional<Reply> tryOut(Scenario control) throws IOException {
        Batch expected = new Batch(trial, trial.reference(), reference, false, false);
        Batch actual = new Batch(trial, trial.server(), trial.connect(), stepwise.getAsBoolean(), false);
        Batch.run(List.of(control), List.of(expected, actual));
        actual.connection().abort();
        if (expected.failure() != null || actual.failure() != null) {
            return Optional.empty();
        }
        int count = control.commands().size();
        Reply wanted = expected.repliesTo(0, count).get(count - 1);
        return Optional.of(actual.repliesTo(0, count).get(count - 1)).filter(given -> !given.equals(wanted));
    }

    /**
     * The control for an EXEC, or for a script that runs the command in its arguments. Its last reply is the one to judge.
     *
     * @param expected the right reply. If that holds an error or is an abort, the control's does or is too
     */
    private static Optional<Scenario> of(byte[][] carrier, Reply expected) {
        boolean error = Stream.concat(Stream.of(expected), Fields.elements(expected).stream())
                .anyMatch(Reply.Err.class::isInstance);
        String plain = error ? FAILS : WORKS;
        if (Traits.of(carrier).session() == SessionRole.EXEC) {
            return Optional.of(
                    expected instanceof Reply.Nil
                            ? Scenario.of("WATCH control", FILL, "MULTI", WORKS, "EXEC")
                            : Scenario.of(FILL, "MULTI", plain, "EXEC"));
        } else if (Traits.of(carrier).has(Trait.RUNS_SOURCE)
                && carrier.length > 1
                && Ascii.text(carrier[1]).contains("unpack(ARGV)")) {
            return Optional.of(Scenario.of(FILL, CliQuoting.join(Arrays.copyOf(carrier, 2)) + " 1 control " + plain));
        }
        return Optional.empty();
    }
}
