package dev.understudy.spec.internal.check;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Refusal;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.engine.Dialect;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.check.Failure.Sides;
import dev.understudy.spec.internal.expect.Answer;
import dev.understudy.spec.internal.expect.Breakdown;
import dev.understudy.spec.internal.expect.CaseSteps;
import dev.understudy.spec.internal.expect.Excerpt;
import dev.understudy.spec.internal.fixture.Gate;
import dev.understudy.spec.internal.fixture.Quirk;
import dev.understudy.spec.internal.fixture.Step;
import dev.understudy.spec.internal.play.Abilities;
import dev.understudy.spec.internal.play.ControlConnection;
import dev.understudy.spec.internal.play.Outage;
import dev.understudy.spec.internal.play.Player;
import dev.understudy.spec.internal.play.ReplyTimeouts;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One run of a {@link GeneratedCase} on one server, in one protocol. Any thread may connect and report. */
public final class Trial implements AutoCloseable {
    private static final int MAX_FAILURES = 4;
    private static final int MAX_LINES = 24;
    private static final Pattern ERROR = Pattern.compile("\\(error\\) (.+)");

    /** Ends a case that says nothing of this server. The message is the reason. */
    static final class Skipped extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Skipped(String reason) {
            super(reason, null, false, false);
        }
    }

    /** Asks the reference something. */
    public interface Question<T> {
        T ask(RespConnection reference) throws IOException;
    }

    private final RunContext context;
    private final GeneratedCase generated;
    private final Player player;
    private final Diagnosis diagnosis;
    private final Protocol protocol;
    private final Random random;
    private final List<RespConnection> connections = new CopyOnWriteArrayList<>();
    private final List<Failure> failures = new CopyOnWriteArrayList<>();
    private volatile boolean usedReference;
    private volatile boolean mayLeaveClientsBusy = true;
    private volatile String note = "";
    private volatile String obstacle = "";
    private volatile byte[][] lastSent = {};
    private volatile @Nullable Failure silence;
    private @Nullable Outage outage;
    private @Nullable Target model;

    Trial(RunContext context, GeneratedCase generated, Player player, Protocol protocol) {
        this.context = context;
        this.generated = generated;
        this.player = player;
        this.diagnosis = new Diagnosis(context, player, generated.subjects(), Diagnosis.Origin.GENERATED, null);
        this.protocol = protocol;
        this.random = new Random(context.options().seed() * 31 + (generated.file() + generated.name()).hashCode());
    }

    public Target server() {
        return player.server();
    }

    public Protocol protocol() {
        return protocol;
    }

    /** Whether the case has run in RESP2 before this, so that only the shapes of replies are still open. */
    public boolean followsResp2() {
        return protocol == Protocol.RESP3
                && abilities().among(context.options().protocols()).contains(Protocol.RESP2);
    }

    /** How long a server may take over one reply. */
    public Duration timeout() {
        return context.options().timeout();
    }

    /** The same for this case in every run with the same seed, whichever other cases run. */
    public Random random() {
        return random;
    }

    /** A new connection to the server, which is closed when the trial ends. */
    public RespConnection connect() throws IOException {
        return connect(server());
    }

    /** The same to another server, such as the {@link #reference}. */
    public RespConnection connect(Target to) throws IOException {
        RespConnection connection = to.equals(server())
                ? player.connect(protocol, command -> lastSent = command)
                : to.endpoint().connect(protocol, timeout());
        connections.add(connection);
        return connection;
    }

    /** The reference, which is empty too. In a run without one, the case is skipped. */
    public Target reference() {
        if (context.reference() == null) {
            throw skip("needs a reference to judge it");
        }
        if (isRedis62(server()) != isRedis62(context.reference().server())) {
            throw skip("Redis 6.2 has no dialect, so only another Redis 6.2 can judge it");
        }
        usedReference = true;
        return context.reference().server();
    }

    /** The reference's commands. In a run without one, the case is skipped. */
    public CommandCatalog catalog() {
        if (context.reference() == null) {
            throw skip("needs a reference to judge it");
        }
        return context.catalog();
    }

    /** The answer to a question that is put to the reference once in a run, in RESP2. */
    public <T> T fromReference(Class<T> type, Question<T> question) throws IOException {
        Target reference = reference();
        if (!context.cache().containsKey(type)) {
            try (RespConnection connection = reference.endpoint().connect(Protocol.RESP2, timeout())) {
                context.cache().put(type, question.ask(connection));
            }
        }
        return type.cast(context.cache().get(type));
    }

    /**
     * A target that claims another release than the reference's may answer as that release does. This is the engine in its
     * dialect, empty at first, or null if the two releases are one.
     */
    public @Nullable Target claimedRelease() {
        Dialect claimed = server().server().nearestDialect();
        if (model == null && claimed != reference().server().nearestDialect()) {
            model = TargetSpec.parse("engine:" + claimed).start();
        }
        return model;
    }

    public void skipOnRedis62() {
        if (isRedis62(server())) {
            throw skip("needs an option that Redis 6.2 lacks");
        }
    }

    static boolean isRedis62(Target server) {
        return server.server().product().equals("redis")
                && Gate.parse("redis = 6.2").admits(server.server());
    }

    /** Skips the case if the target or the reference is a release that has this bug. */
    public void skipOn(String gate, String bug) {
        if (Stream.of(server(), reference()).map(Target::server).anyMatch(Gate.parse(gate)::admits)) {
            throw skip(bug);
        }
    }

    /** For the case to throw, if it says nothing of this server. */
    public RuntimeException skip(String reason) {
        return new Skipped(reason);
    }

    /** Says that whatever goes wrong from here on may depend on this. */
    public void dependsOn(Timing timing) {
        diagnosis.dependsOn(timing);
    }

    /** Says that every command has been answered, and that no client is subscribed. */
    public void leavesNoClientBusy() {
        mayLeaveClientsBusy = false;
    }

    /** Says in the reports what the case excused. */
    public void note(String text) {
        note = text;
    }

    /**
     * Reports that the server broke a guarantee. The case goes on, unless it returns.
     *
     * @param step the command, or a few words for what was done
     * @param history what led up to it, a line for each event, as short as a person needs
     * @param actual what came, which for a refused command holds its error
     */
    public void fail(String step, String detail, List<String> history, String expected, String actual) {
        byte[][] named = words(step);
        Matcher error = ERROR.matcher(actual);
        boolean known = !Traits.of(named).name().isEmpty();
        Cause cause = ownCause();
        if (error.find() && !ERROR.matcher(expected).find()) {
            Discrepancy refused = discrepancy(
                    known ? named : lastSent, List.of(), null, replied(new Reply.Err(error.group(1))), null);
            meet(diagnosis.obstacle(refused));
            cause = diagnosis.cause(refused);
        }
        Timing timing = cause.kind() == Cause.Kind.MISSING ? null : diagnosis.timing();
        report(step, detail, history, new Sides(lines(expected), lines(actual), null), cause, timing);
    }

    /** Reports that the step came across a key whose deadline had just passed. */
    public void failOnExpiredKey(String step, String key) {
        Cause cause = new Cause(Cause.Kind.REPLY, Diagnosis.nameOf(words(step)), "shows a key that has expired");
        Sides sides = new Sides("no such key", key, null);
        report(step, "a key that has expired", List.of("PEXPIRE " + key + " 1"), sides, cause, Timing.DEADLINES);
    }

    /** Reports that the server answered a command otherwise than the reference. */
    public void differs(byte[][] command, List<byte[][]> before, Difference difference, Reply expected, Reply actual) {
        differs(command, command, before, difference, expected, actual);
    }

    /** The same where the reply is that of another command, which this one ran as an EXEC or a script does. */
    public void differs(
            byte[][] command,
            byte[][] inner,
            List<byte[][]> before,
            Difference difference,
            Reply expected,
            Reply actual) {
        Discrepancy step = discrepancy(inner, before, expected, replied(actual), difference);
        meet(diagnosis.obstacle(step));
        Excerpt excerpt = new Excerpt(difference, false);
        Sides sides = new Sides(null, excerpt.show(replied(actual), true), excerpt.show(expected, false));
        List<String> history = before.stream().map(Excerpt::of).toList();
        report(Excerpt.of(command), difference.detail(), history, sides, diagnosis.cause(step), diagnosis.timing(step));
    }

    /** Reports that the server hung, hung up or sent garbage when this command was due to be answered. */
    public void wentSilent(byte[][] command, List<String> history, @Nullable Reply expected, IOException failure) {
        wentSilent(command, List.of(), history, expected, failure);
    }

    /** The same where the history is just these commands, which may show that the failure depends on timing. */
    public void wentSilent(byte[][] command, List<byte[][]> before, IOException failure) {
        wentSilent(command, before, before.stream().map(Excerpt::of).toList(), null, failure);
    }

    private void wentSilent(
            byte[][] command,
            List<byte[][]> before,
            List<String> history,
            @Nullable Reply expected,
            IOException failure) {
        noteSilence(command, failure);
        Answer answer = Breakdown.of(failure) == Breakdown.CLOSED
                ? new Answer.Closed(protocol)
                : new Answer.Broken(protocol, failure);
        Discrepancy step = discrepancy(command, before, expected, answer, null);
        meet(diagnosis.obstacle(step));
        String what = command.length == 0 ? "the case" : Excerpt.of(command);
        Sides sides = new Sides(expected == null ? "a reply" : Excerpt.of(replied(expected)), Excerpt.of(answer), null);
        silence = report(what, "no usable answer", history, sides, diagnosis.cause(step), diagnosis.timing(step));
    }

    /** Reports a wrong reply among several clients, whose history is told in lines of the case's own. */
    public void differsAmongClients(
            byte[][] command, String detail, List<String> history, Reply expected, Reply actual) {
        Difference difference = ReplyComparison.exact(expected, actual) instanceof Difference found ? found : null;
        Discrepancy step = discrepancy(command, List.of(), expected, replied(actual), difference);
        meet(diagnosis.obstacle(step));
        Cause cause = diagnosis.cause(step);
        // A value that is wrong only in this company is a fault of the case's own kind, and not of the command.
        boolean aboutValue = cause.kind() == Cause.Kind.REPLY
                && difference != null
                && difference.kind() != Outcome.Kind.TYPE
                && !(actual instanceof Reply.Err);
        Sides sides = new Sides(Excerpt.of(replied(expected)), Excerpt.of(replied(actual)), null);
        report(Excerpt.of(command), detail, history, sides, aboutValue ? ownCause() : cause, diagnosis.timing(step));
    }

    /** Tells of a command that is sent over a connection of the case's own making, so that its keys are erased. */
    public void sends(byte[][] command) {
        lastSent = command;
        player.sees(command);
    }

    /** What the server lacks for a command that the case is not about, if that is why it answered so. Else empty. */
    public String obstacleAt(byte[][] command, List<byte[][]> before, Reply expected, Reply actual) {
        return diagnosis.obstacle(discrepancy(command, before, expected, replied(actual), null));
    }

    /** Whether the command is one that the case is about, and not one that sets the stage or reads it back. */
    public boolean isAbout(byte[][] command) {
        return diagnosis.isAbout(command);
    }

    /** Whether the case's name begins with another subcommand of the same command, as XGROUP SETID is to XGROUP CREATE. */
    public boolean isAboutASiblingOf(byte[][] command) {
        String own = Diagnosis.nameOf(words(generated.name()));
        return isAbout(command)
                && own.contains(" ")
                && Diagnosis.nameOf(command).contains(" ")
                && !own.equals(Diagnosis.nameOf(command));
    }

    /** Whether there is any command that the case is about. */
    public boolean hasSubject() {
        return !generated.subjects().isEmpty();
    }

    /** How long the target gets, which a long run shortens for one that keeps losing messages. */
    public ReplyTimeouts timeouts() {
        return player.timeouts();
    }

    /** The reply as this case takes it. */
    public Reply asRead(byte[][] command, Reply reply) {
        return diagnosis.asRead(command, reply, protocol);
    }

    public Abilities abilities() {
        return player.abilities();
    }

    /** Commands that empty a server after these, on the same connection. Any but the target gets the reference's. */
    public List<byte[][]> cleanUpAfter(Target where, List<byte[][]> commands) {
        return (where.equals(server()) || context.reference() == null ? player : context.reference())
                .cleanUpAfter(commands);
    }

    /** Says why a command went unanswered, which decides how the server is {@linkplain #revive revived}. */
    public void noteSilence(byte[][] command, IOException failure) {
        if (failure instanceof SocketTimeoutException) {
            player.reportOverdue(command);
        }
    }

    /** Empties a server that has failed to answer, restarting it or waiting for it if need be. False if it is lost. */
    public boolean revive() {
        Outage found = player.finish();
        outage = outage == null ? found : outage;
        return player.loss() == null && player.prepare(steps());
    }

    /** Whether looking further is of no use. Wording and quirks must not end the search for what matters more. */
    public boolean hasFailedEnough() {
        return !obstacle.isEmpty() || lacksItsCommand() || count(Strictness.CORE) >= MAX_FAILURES;
    }

    @Override
    public void close() {
        connections.forEach(RespConnection::abort);
        if (model != null) {
            model.close();
        }
    }

    CaseSteps steps() {
        return new CaseSteps(
                List.of(), generated.commands().stream().map(Step::run).toList());
    }

    /** The last command sent is the likeliest cause. On a server that drops connections, it may be any in a pipeline. */
    void brokeOff(IOException failure) {
        if (abilities().dropsConnections() && Breakdown.of(failure) == Breakdown.CLOSED) {
            meet("needs a command on which the server hangs up");
        }
        wentSilent(lastSent, List.of(), null, failure);
    }

    /** Takes note of an obstacle, unless it is empty. What goes wrong after one says nothing of the server. */
    void meet(String found) {
        obstacle = obstacle.isEmpty() ? found : obstacle;
    }

    /** How it went, once the server has been seen to live through it. */
    Attempt end() {
        Outage last = player.finish();
        Outage found = outage == null ? last : outage;
        if (found == null) {
            return new Attempt(List.copyOf(failures), obstacle, note, false);
        }
        Cause unknown = new Cause(Cause.Kind.CRASH, Diagnosis.nameOf(lastSent), "");
        String step = "after " + Excerpt.of(lastSent);
        Failure culprit =
                silence != null ? silence : report(step, "", List.of(), Sides.SILENCE, unknown, diagnosis.timing());
        return Attempt.ofOutage(failures, culprit, found);
    }

    boolean mayLeaveClientsBusy() {
        return mayLeaveClientsBusy;
    }

    boolean usedReference() {
        return usedReference;
    }

    private Failure report(
            String step, String detail, List<String> history, Sides sides, Cause cause, @Nullable Timing timing) {
        List<String> shown = new ArrayList<>(history);
        if (shown.size() > MAX_LINES) {
            shown.subList(0, history.size() - MAX_LINES).clear();
            shown.add(0, "... " + (history.size() - MAX_LINES) + " earlier");
        }
        Failure failure = new Failure(
                Failure.Verdict.TARGET_DIFFERS,
                0,
                List.of(protocol),
                Excerpt.clip(step),
                Excerpt.clip(detail),
                shown.stream().map(Excerpt::clip).toList(),
                sides,
                null,
                cause,
                List.of(),
                timing);
        if (obstacle.isEmpty() && !lacksItsCommand() && count(cause.kind().strictness()) < MAX_FAILURES) {
            failures.add(failure);
        }
        return failure;
    }

    /** The cases of one file break one guarantee, as far as a summary can tell. */
    private Cause ownCause() {
        String topic = generated.file().substring(GeneratedCase.FOLDER.length());
        Cause.Kind kind = topic.matches("(concurrency|watch)/.*") ? Cause.Kind.DATA : Cause.Kind.REPLY;
        return new Cause(
                generated.quirk() == Quirk.REPLY ? Cause.Kind.QUIRK : kind, "", "breaks a guarantee of " + topic);
    }

    private boolean lacksItsCommand() {
        return failures.stream().anyMatch(failure -> failure.cause().summary().equals(Refusal.UNSUPPORTED.words()));
    }

    private long count(Strictness level) {
        return failures.stream()
                .filter(failure -> failure.cause().kind().strictness() == level)
                .count();
    }

    private Discrepancy discrepancy(
            byte[][] command,
            List<byte[][]> before,
            @Nullable Reply wanted,
            Answer given,
            @Nullable Difference difference) {
        return new Discrepancy(command, before, generated.quirk(), wanted, given, difference);
    }

    private Answer replied(Reply reply) {
        return reply.equals(ControlConnection.HUNG_UP)
                ? new Answer.Closed(protocol)
                : new Answer.Replied(protocol, List.of(reply));
    }

    private static byte[][] words(String text) {
        return RespConnection.command(text.split(" ", -1));
    }

    private static String lines(String text) {
        return text.lines().limit(MAX_LINES).map(Excerpt::clip).collect(Collectors.joining("\n"));
    }
}
