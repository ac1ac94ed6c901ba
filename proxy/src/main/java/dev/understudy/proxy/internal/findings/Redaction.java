package dev.understudy.proxy.internal.findings;

import dev.understudy.core.internal.command.Secret;
import dev.understudy.core.internal.log.Finding;
import dev.understudy.core.internal.log.Mismatch;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.crypto.KeyGenerator;
import javax.crypto.Mac;

/**
 * Takes passwords out of a finding, and on request values too. A value becomes its length and a digest, so that equal
 * values still look equal. The digest's key is random and never stored, so a guess cannot be checked against it.
 */
final class Redaction {
    private static final String HIDDEN = "<hidden>";
    private static final String DIGEST = "HmacSHA256";
    private static final Pattern ERROR_CODE = Pattern.compile(
            "ERR|WRONG(TYPE|PASS)|NO(AUTH|PERM|PROTO|SCRIPT|GROUP)|BUSY(KEY|GROUP)?|EXECABORT|OOM|READONLY|LOADING"
                    + "|INVALIDOBJ|MOVED|ASK|CROSSSLOT|TRYAGAIN|CLUSTERDOWN");

    /** Options and statuses: they show what a command did, and say nothing of the data. */
    private static final Set<String> KEYWORDS = Set.of("""
            OK QUEUED PONG NONE STRING LIST SET ZSET HASH STREAM NX XX GT LT CH GET EX PX EXAT PXAT KEEPTTL PERSIST \
            INCR INCRBY BIT BYTE AND OR XOR NOT OVERFLOW WRAP SAT FAIL LEFT RIGHT BEFORE AFTER RANK COUNT MAXLEN \
            MINID MATCH TYPE LIMIT BYSCORE BYLEX REV WITHSCORES WITHVALUES WEIGHTS AGGREGATE MIN MAX SUM REPLACE \
            STORE ASC DESC ALPHA BY BLOCK STREAMS GROUP * ~ $ > + -""".split(" "));

    private final boolean values;
    private final Mac digest;

    Redaction(boolean values) {
        this.values = values;
        try {
            digest = Mac.getInstance(DIGEST);
            digest.init(KeyGenerator.getInstance(DIGEST).generateKey());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every Java platform has " + DIGEST, e);
        }
    }

    Finding apply(Finding finding) {
        Mismatch raw = finding.mismatch();
        boolean secret = mayAnswerWithPassword(finding);
        UnaryOperator<Reply> replies =
                secret ? reply -> mask(reply, text -> HIDDEN) : values ? reply -> mask(reply, this::token) : r -> r;
        Mismatch safe = new Mismatch(
                raw.name(),
                command(raw.command(), raw),
                commands(raw.queued(), raw),
                raw.database(),
                raw.protocol(),
                secret ? List.of() : raw.keys(),
                raw.kind(),
                raw.detail(),
                replies.apply(raw.primary()),
                replies.apply(raw.shadow()),
                commands(raw.history(), raw),
                commands(raw.state(), raw));
        return new Finding(finding.id(), finding.time(), safe, finding.truncated(), secret || values);
    }

    private static boolean mayAnswerWithPassword(Finding finding) {
        Mismatch raw = finding.mismatch();
        // Nobody knows any more what the commands were that truncation took from a transaction.
        boolean lostCommands = finding.truncated()
                && !raw.queued().isEmpty()
                && raw.primary() instanceof Reply.Array replies
                && replies.elements().size() > raw.queued().size();
        return lostCommands
                || Stream.concat(Stream.<byte[][]>of(raw.command()), raw.queued().stream())
                        .anyMatch(command -> Secret.safeWords(command) != Secret.NONE)
                || echoesPassword(raw.primary())
                || echoesPassword(raw.shadow());
    }

    private List<byte[][]> commands(List<byte[][]> commands, Mismatch context) {
        return commands.stream().map(command -> command(command, context)).toList();
    }

    private byte[][] command(byte[][] command, Mismatch context) {
        int safeWords = Secret.safeWords(command);
        byte[][] safe = command.clone();
        for (int i = 0; i < safe.length; i++) {
            if (i >= safeWords) {
                safe[i] = Ascii.bytes(HIDDEN);
            } else if (values && i > 0 && isValue(command, i, context)) {
                safe[i] = Ascii.bytes(unlessKeyword(Ascii.text(command[i]), this::token));
            }
        }
        return safe;
    }

    private static boolean isValue(byte[][] command, int index, Mismatch context) {
        boolean subcommand =
                index == 1 && context.name().equals(Ascii.upper(command[0]) + " " + Ascii.upper(command[1]));
        return !subcommand && context.keys().stream().noneMatch(key -> Arrays.equals(key, command[index]));
    }

    private static boolean echoesPassword(Reply reply) {
        return reply instanceof Reply.Aggregate aggregate
                ? aggregate.elements().stream().anyMatch(Redaction::echoesPassword)
                : reply instanceof Reply.Err error && Secret.areEchoedIn(error.text());
    }

    private static Reply mask(Reply reply, UnaryOperator<String> mask) {
        if (reply instanceof Reply.Aggregate aggregate) {
            return aggregate.with(aggregate.elements().stream()
                    .map(element -> mask(element, mask))
                    .toList());
        } else if (reply instanceof Reply.Attributed attributed) {
            return new Reply.Attributed(
                    (Reply.Map) mask(attributed.attributes(), mask), mask(attributed.value(), mask));
        } else if (reply instanceof Reply.Bulk bulk) {
            return Reply.bulk(mask.apply(Ascii.text(bulk.bytes())));
        } else if (reply instanceof Reply.Status status) {
            return new Reply.Status(unlessKeyword(status.text(), mask));
        } else if (reply instanceof Reply.Err error) {
            String code = ERROR_CODE.matcher(error.code()).matches() ? error.code() + " " : "";
            return new Reply.Err(code + mask.apply(error.text()), error.blob());
        } else if (reply instanceof Reply.Int integer && (integer.value() < -2 || integer.value() > 1)) {
            // A counter is a value too. From -2 to 1 an integer mostly means yes, no or missing.
            return new Reply.Status("(integer) " + mask.apply(Long.toString(integer.value())));
        } else if (reply instanceof Reply.Real real) {
            return new Reply.Real(mask.apply(real.text()));
        } else if (reply instanceof Reply.BigInt big) {
            return new Reply.BigInt(mask.apply(big.digits()));
        } else if (reply instanceof Reply.Verbatim verbatim) {
            return new Reply.Verbatim(verbatim.format(), mask.apply(verbatim.text()));
        }
        return reply;
    }

    private static String unlessKeyword(String text, UnaryOperator<String> mask) {
        return KEYWORDS.contains(Ascii.upper(Ascii.bytes(text))) ? text : mask.apply(text);
    }

    private synchronized String token(String value) {
        return "<" + value.length() + "B#" + HexFormat.of().formatHex(digest.doFinal(Ascii.bytes(value)), 0, 4) + ">";
    }
}
