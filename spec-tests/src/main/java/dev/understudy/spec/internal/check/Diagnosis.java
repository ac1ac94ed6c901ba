package dev.understudy.spec.internal.check;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.core.internal.command.Family;
import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.command.Secret;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Timeout;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Refusal;
import dev.understudy.core.internal.dataset.DatasetComparison;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.check.Cause.Kind;
import dev.understudy.spec.internal.expect.Answer;
import dev.understudy.spec.internal.expect.Breakdown;
import dev.understudy.spec.internal.expect.Excerpt;
import dev.understudy.spec.internal.fixture.Printable;
import dev.understudy.spec.internal.play.Abilities;
import dev.understudy.spec.internal.play.Player;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Says what is behind each discrepancy of one case on one server: an obstacle that is no fault, or else a cause. */
final class Diagnosis {
    /** What an error quotes or counts varies from case to case. */
    private static final Pattern PARTICULARS =
            Pattern.compile("'[^']*'|`[^`]*`|\"[^\"]*\"|\\b[0-9a-f]{40}\\b|-?\\d[\\d.]*");

    /** "Not supported between" is how Python words a comparison that a server's own bug has made. */
    private static final Pattern LACKED_OPTION = Pattern.compile(
            "(?i)syntax error|wrong number of arg|unsupported|not supported(?! between)|not implemented|unknown (option|arg|.*command)");

    private static final Pattern QUOTED = Pattern.compile("(?i)command ['`]([^'` |]*)");
    private static final int SUMMARY_LENGTH = 70;

    private static final Pattern STATUSES = Pattern.compile("OK|QUEUED|PONG|RESET|NOKEY");

    /** Who wrote a case. */
    enum Origin {
        /** Whoever wrote a step by hand means all of it. */
        USER,
        PACKED,
        /** We chose its other commands, which only set the stage or read it back. */
        GENERATED
    }

    private final Player player;
    private final CommandCatalog catalog;
    private final Set<String> subjects;
    private final Origin origin;
    private volatile @Nullable Timing timing;
    private final boolean onlySupported;
    private final Prerequisites prerequisites;

    /**
     * @param subjects the commands that the case is about, in lower case
     * @param timing what the whole case depends on, if anything
     */
    Diagnosis(RunContext context, Player player, Set<String> subjects, Origin origin, @Nullable Timing timing) {
        this.player = player;
        this.catalog = context.catalog();
        this.subjects = subjects;
        this.origin = origin;
        this.timing = timing;
        this.onlySupported = context.options().onlySupported();
        this.prerequisites = context.prerequisites();
    }

    /** A command as reports name it, with its subcommand if it has one. */
    static String nameOf(byte[][] command) {
        String known = Traits.of(command).name().replace('|', ' ');
        return Printable.of(known.isEmpty() ? Arguments.word(command, 0) : known, SUMMARY_LENGTH)
                .toUpperCase(Locale.ROOT);
    }

    /** Whether the failure is wrong data that a packed fixture about one command lays to another. */
    boolean isOthersData(Failure failure) {
        String writer = failure.cause().subject();
        return origin == Origin.PACKED
                && !subjects.isEmpty()
                && failure.step().equals(Failure.AT_THE_END)
                && !writer.isEmpty()
                && !isAbout(RespConnection.command(writer.split(" ", -1)));
    }

    boolean isAbout(byte[][] command) {
        return subjects.contains(Arguments.word(command, 0));
    }

    /**
     * Where one of our cases only uses a command, it overlooks the mix-ups of two types that would else
     * fail hundreds of cases. The command's own cases see to them.
     */
    Reply asRead(byte[][] command, Reply reply, Protocol protocol) {
        if (origin == Origin.USER || subjects.equals(Set.of(Arguments.word(command, 0)))) {
            return reply;
        } else if (Arguments.is(command, 0, "type") || (Arguments.is(command, 0, "ping") && command.length == 1)) {
            return reply instanceof Reply.Bulk ? new Reply.Status(Fields.text(reply)) : reply;
        } else if (player.abilities().setsAsArrays()
                && protocol == Protocol.RESP3
                && Traits.of(command).family() == Family.SET
                && Traits.of(command).reply() == Rule.UNORDERED
                && reply instanceof Reply.Array members) {
            return new Reply.Set(members.elements());
        } else if (player.abilities().bulkAsStatus()
                && Traits.of(command).session() == SessionRole.EXEC
                && reply instanceof Reply.Array results) {
            // Such a server goes by where a text stands, and sends any within an array as a bulk string.
            return new Reply.Array(results.elements().stream()
                    .map(result -> result instanceof Reply.Bulk bulk
                                    && STATUSES.matcher(bulk.text()).matches()
                            ? new Reply.Status(bulk.text())
                            : result)
                    .toList());
        }
        return player.abilities().bulkAsStatus()
                        && reply instanceof Reply.Status status
                        && !STATUSES.matcher(status.text()).matches()
                        && !Traits.of(command).isScript()
                ? new Reply.Bulk(Ascii.bytes(status.text()))
                : reply;
    }

    /** What the case needs and the server does not offer, if that is why the step went wrong. Else the empty string. */
    String obstacle(Discrepancy step) {
        String lacked = lacked(step);
        return lacked.isEmpty() && origin != Origin.USER && !subjects.isEmpty()
                ? prerequisites.obstacle(player, step, this::isAbout)
                : lacked;
    }

    private String lacked(Discrepancy step) {
        Abilities abilities = player.abilities();
        Refusal refusal = refusal(step);
        Reply.Err error = step.error();
        Family family = step.traits().family();
        boolean onlyUsed =
                origin == Origin.PACKED && !subjects.isEmpty() && !isAbout(step.command()) && family.worksOnData();
        boolean ours = !isAbout(step.command())
                && (origin == Origin.GENERATED || family == Family.SERVER || family == Family.CONNECTION || onlyUsed);
        if (abilities.hangsUp() && hungUp(step) && ours && step.command().length > 0) {
            return "needs " + nameOf(step.command()) + ", on which the server hangs up";
        }
        if (abilities.closesAfterError() && hungUp(step)) {
            return "needs a connection that outlives an error";
        }
        boolean aboutLogin = step.traits().secret() == Secret.ARGUMENTS
                || (family == Family.CONNECTION && Arguments.has(step.command(), 1, "default"))
                || (error != null && error.text().contains("NOAUTH"));
        if (aboutLogin && refusal == null && player.server().endpoint().credentials() != null) {
            return "needs a server without a login";
        } else if (origin != Origin.USER && !isAbout(step.command()) && isPushAsArray(step)) {
            return "needs pushes, which come as arrays";
        } else if (onlyUsed && isSameButForShape(step)) {
            return "needs " + nameOf(step.command()) + ", which gives its values in another shape";
        } else if (refusal == null && error == null) {
            return "";
        }

        if (refusal == Refusal.FORBIDDEN || (refusal != null && (onlySupported || ours))) {
            return "needs " + refusedName(step) + ", which is " + refusal.words();
        } else if (ours && !step.wantedError() && Arguments.is(step.command(), 0, "config")) {
            return "needs " + Excerpt.of(Arrays.copyOf(step.command(), Math.min(3, step.command().length)));
        } else if (!abilities.resp3()
                && refusal == null
                && Arguments.is(step.command(), 0, "hello")
                && Arguments.is(step.command(), 1, "3")) {
            return "needs RESP3";
        } else if (abilities.databases() < Abilities.USUAL_DATABASES
                && refusal == null
                && !step.traits().isScript()
                && step.traits().usesOtherDatabase(step.command())) {
            return "needs more databases";
        }
        return "";
    }

    Cause cause(Discrepancy step) {
        Cause cause = plainCause(step);
        boolean accident = switch (step.quirk()) {
            case REPLY -> true;
            case ERROR -> step.wantedError() && step.error() != null && refusal(step) == null;
            case NONE -> false;
        };
        return cause.kind() != Kind.CRASH && (accident || step.traits().has(Trait.INTERNALS) || isCautiousAbort(step))
                ? cause.as(Kind.QUIRK)
                : cause;
    }

    /** Of a key that differs at the end, which is laid to the last command that wrote it. */
    Cause cause(
            DatasetComparison.Finding finding, Difference difference, List<byte[][]> commands, List<byte[][]> quirks) {
        if (Timing.isNearMiss(finding, difference)) {
            return Cause.DRIFT;
        }
        boolean quirky = quirks.stream().anyMatch(command -> keysOf(command).contains(finding.key()));
        String writer = commands.stream()
                .filter(command -> mayWrite(command) && keysOf(command).contains(finding.key()))
                .reduce((earlier, later) -> later)
                .map(Diagnosis::nameOf)
                .orElse("");
        // How a server stores a HyperLogLog is its own affair.
        boolean internal = Fields.text(finding.expected().content()).startsWith("HYLL")
                && finding.actual().exists()
                && difference.kind() != Outcome.Kind.EXPIRY;
        return new Cause(
                quirky || internal ? Kind.QUIRK : Kind.DATA,
                writer,
                "leaves "
                        + switch (difference.kind()) {
                            case MISSING_KEY -> "no key where there should be one";
                            case EXTRA_KEY -> "a key that should not exist";
                            case EXPIRY -> "the wrong time to live";
                            default -> "wrong data";
                        });
    }

    /** What the step's failure may depend on, beside the commands that were sent. */
    @Nullable
    Timing timing(Discrepancy step) {
        if (refusal(step) != null) {
            return null;
        } else if (Timing.isOtherMessage(step) || Timing.isGarbledWait(step)) {
            return Timing.WAKE_UPS;
        } else if (timing == null && Timing.isRandomPick(step)) {
            return Timing.PICKS;
        }
        return timing == null
                        && (Timing.isNearMiss(step)
                                || Timing.comparesDeadlines(step)
                                || Timing.setsNearDeadline(step.before()))
                ? Timing.DEADLINES
                : timing;
    }

    /** The same for a key that differs at the end. */
    @Nullable
    Timing timing(DatasetComparison.Finding finding, Difference difference, List<byte[][]> commands) {
        return timing == null && (Timing.isNearMiss(finding, difference) || Timing.setsNearDeadline(commands))
                ? Timing.DEADLINES
                : timing;
    }

    void dependsOn(Timing ofTheCase) {
        timing = ofTheCase;
    }

    /** That of the whole case. */
    @Nullable
    Timing timing() {
        return timing;
    }

    /** Whether the two servers may hold different data after this step, or be in different states. */
    boolean mayDiverge(Discrepancy step) {
        boolean bothRefused = step.wantedError() && step.error() != null;
        boolean onlyWording = step.difference() != null && step.difference().kind() == Outcome.Kind.ERROR_WORDING;
        return mayWrite(step.command())
                && !bothRefused
                && !onlyWording
                && !isSameButForForm(step)
                && !isSameButForShape(step);
    }

    boolean mayWrite(byte[][] command) {
        CommandSpec spec = catalog.find(command);
        return spec == null || !spec.isReadOnly();
    }

    List<Reply.Bulk> keysOf(byte[][] command) {
        return catalog.keys(command).stream().map(Reply.Bulk::new).toList();
    }

    /** The docs do not say whether a write that changes nothing trips WATCH, and a client that is aborted tries again. */
    private boolean isCautiousAbort(Discrepancy step) {
        return origin == Origin.GENERATED
                && step.traits().session() == SessionRole.EXEC
                && step.wanted() instanceof Reply.Array
                && step.given().reply() instanceof Reply.Nil
                && step.before().stream()
                        .takeWhile(command -> Traits.of(command).session() != SessionRole.MULTI)
                        .dropWhile(command -> Traits.of(command).session() != SessionRole.WATCH)
                        .anyMatch(command -> isAbout(command) && mayWrite(command));
    }

    private Cause plainCause(Discrepancy step) {
        String name = step.command().length == 0
                        || (origin == Origin.GENERATED && step.traits().name().isEmpty())
                ? lastSubject(step)
                : nameOf(step.command());
        Refusal refusal = refusal(step);
        Reply.Err error = step.error();
        Difference difference = step.difference();
        if (refusal != null) {
            return new Cause(Kind.MISSING, refusedName(step), refusal.words());
        } else if (step.given().reply() == null) {
            return withoutReply(step, name);
        } else if (step.wanted() instanceof Reply.Err wanted && error != null) {
            // An error without a code is as general as ERR, and clients treat the two alike.
            return wanted.code().equals(error.code().matches("[A-Z]+") ? error.code() : "ERR")
                    ? new Cause(Kind.WORDING, "", "says \"" + gist(error) + "\"")
                    : new Cause(
                            Kind.REPLY,
                            "",
                            "the error code " + wanted.code() + " is missing from \"" + gist(error) + "\"");
        } else if (error != null) {
            return new Cause(
                    LACKED_OPTION.matcher(error.text()).find() ? Kind.MISSING : Kind.REPLY,
                    name,
                    "refuses what Redis accepts: " + gist(error));
        } else if (step.wanted() instanceof Reply.Err wanted) {
            return new Cause(Kind.REPLY, name, "accepts what Redis refuses with " + gist(wanted));
        } else if (difference != null && difference.kind() == Outcome.Kind.ERROR_WORDING) {
            return new Cause(Kind.WORDING, name, "an error within the reply is worded differently");
        } else if (Timing.isNearMiss(step)) {
            return Cause.DRIFT;
        } else if (isSameButForForm(step)) {
            return new Cause(Kind.QUIRK, name, "the same value in other digits, or the other null");
        } else if (difference != null && difference.kind() == Outcome.Kind.TYPE) {
            return new Cause(Kind.REPLY, name, difference.detail());
        }
        if (isSameButForShape(step)) {
            return new Cause(Kind.REPLY, name, "the right values in another shape");
        }
        // A read that only looks at what the case's subject wrote speaks of that.
        String writer = isAbout(step.command()) || mayWrite(step.command())
                ? ""
                : lastSubject(step.before().stream().filter(this::mayWrite).toList());
        return writer.isEmpty()
                ? new Cause(Kind.REPLY, name, "a wrong value")
                : new Cause(Kind.DATA, writer, "leaves wrong data");
    }

    private static Cause withoutReply(Discrepancy step, String name) {
        if (step.given() instanceof Answer.Closed) {
            return step.wantedError()
                    ? new Cause(Kind.REPLY, "", "hangs up instead of answering with an error")
                    : new Cause(
                            Kind.CRASH,
                            name,
                            name.isEmpty()
                                    ? "the connection is closed after an inline or unusual request"
                                    : "the connection is closed");
        } else if (step.given() instanceof Answer.Broken broken) {
            boolean late = broken.how() == Breakdown.STALLED;
            return late && step.command().length > 0
                    ? new Cause(
                            Kind.CRASH,
                            name,
                            Timeout.longestWaitMillis(step.command()) > 0 ? "stays blocked" : "no reply comes")
                    : new Cause(
                            Kind.REPLY,
                            name,
                            late ? "a message or a reply that is due does not come" : "no usable answer");
        }
        return new Cause(
                Kind.REPLY, name, step.given() instanceof Answer.Blocked ? "blocks" : "too many or too few replies");
    }

    /** A hang-up says that the command is lacking only where it was rightly sent. */
    private @Nullable Refusal refusal(Discrepancy step) {
        Refusal given = step.command().length == 0 ? null : player.abilities().refusalIn(step.given());
        if (given == Refusal.of(step.wanted()) || (hungUp(step) && step.wantedError())) {
            return null;
        }
        // That a script cannot find a command says nothing of EVAL.
        boolean ofItsCall =
                step.traits().isScript() && Fields.text(step.given().reply()).matches("(?is).*(from script|script:).*");
        return given == Refusal.UNSUPPORTED && (ofItsCall || namesAnother(step)) ? null : given;
    }

    /** A server that does not know some other word than the command has misread the request. */
    private static boolean namesAnother(Discrepancy step) {
        Matcher quoted = QUOTED.matcher(Fields.text(step.given().reply()));
        return quoted.find()
                && Stream.of(step.command())
                        .limit(2)
                        .noneMatch(word -> Ascii.text(word).equalsIgnoreCase(quoted.group(1)));
    }

    private static boolean isPushAsArray(Discrepancy step) {
        return step.traits().session() == SessionRole.SUBSCRIPTION
                && step.wanted() instanceof Reply.Push push
                && step.given().reply() instanceof Reply.Array array
                && push.elements().equals(array.elements());
    }

    private static boolean hungUp(Discrepancy step) {
        return step.given() instanceof Answer.Closed;
    }

    /** One that lacks CONFIG lacks all of its subcommands. */
    private static String refusedName(Discrepancy step) {
        String name = nameOf(step.command());
        return Fields.text(step.given().reply()).toUpperCase(Locale.ROOT).contains("UNKNOWN COMMAND")
                ? name.split(" ", -1)[0]
                : name;
    }

    private String lastSubject(Discrepancy step) {
        return lastSubject(step.before());
    }

    private String lastSubject(List<byte[][]> commands) {
        return commands.stream()
                .filter(this::isAbout)
                .reduce((earlier, later) -> later)
                .map(Diagnosis::nameOf)
                .orElse("");
    }

    private static boolean isSameButForForm(Discrepancy step) {
        return step.wanted() != null
                && step.given().reply() != null
                && Notation.aloneDiffers(
                        step.command(),
                        step.wanted(),
                        Objects.requireNonNull(step.given().reply()));
    }

    private static boolean isSameButForShape(Discrepancy step) {
        return Notation.shapeAloneDiffers(step.wanted(), step.given().reply());
    }

    private static String gist(Reply.Err error) {
        return Printable.of(
                PARTICULARS
                        .matcher(error.text().replaceFirst("(?s) script: .*", ""))
                        .replaceAll("_"),
                SUMMARY_LENGTH);
    }
}
