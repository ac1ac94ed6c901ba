package dev.understudy.proxy.internal.playback;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.core.internal.command.Family;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.journal.CommandTypes;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.KnownScript;
import dev.understudy.proxy.internal.journal.ScriptRegistry;
import java.util.Arrays;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells what each recorded command is and whether it may be sent at all, and counts those that are not. */
final class Screening {
    /** A module's command. Any other word that is no command may be a mistyped password. */
    private static final Pattern MODULE_COMMAND = Pattern.compile("[a-z]{1,12}\\.[a-z_.]{1,24}");

    private final ScriptRegistry scripts;
    private final CommandTypes types;
    private final Findings findings;

    Screening(CommandTypes types, ScriptRegistry scripts, Findings findings) {
        this.types = types;
        this.scripts = scripts;
        this.findings = findings;
    }

    /** A HELLO loses its login, which is no user of the servers at hand. */
    Exchange exchange(byte[][] command) {
        Exchange exchange = types.exchange(command);
        return exchange.role() == SessionRole.HELLO && command.length > 2
                ? types.exchange(Arrays.copyOf(command, 2))
                : exchange;
    }

    void learn(byte[] script) {
        scripts.learnScript(script);
    }

    /** Why it goes to neither server, or null if it may go. */
    @Nullable
    Reason objection(Exchange exchange) {
        CommandSpec spec = exchange.type().spec();
        if (spec == null) {
            // The target may have it, and nothing says what it would do there.
            return Traits.of(exchange.command()).hazard() == null ? Reason.UNKNOWN_COMMAND : Reason.ADMINISTRATIVE;
        }
        return switch (exchange.role()) {
            case MULTI, EXEC, DISCARD, SUBSCRIPTION ->
                spec.accepts(exchange.command().length) ? null : Reason.CONNECTION_STATE;
            default -> exchange.type().unmirrored();
        };
    }

    void skip(Exchange exchange, Reason reason) {
        findings.received(1);
        KnownScript script = exchange.script();
        if (reason == Reason.UNKNOWN_SCRIPT && script != null) {
            findings.scriptTally(script.name()).called(true);
        }
        String name = exchange.type().spec() == null ? Arguments.word(exchange.command(), 0) : "";
        if (MODULE_COMMAND.matcher(name).matches() || Traits.named(name).family() != Family.UNKNOWN) {
            findings.tally(name).unverified(reason);
        } else {
            exchange.count(reason);
        }
    }
}
