package dev.understudy.spec.internal.check;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.expect.Excerpt;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One run of a {@link GeneratedCase} on one server, in one protocol. Any thread may connect and report. */
public final class Trial implements AutoCloseable {
    private static final int MAX_FAILURES = 4;
    private static final int MAX_LINES = 24;

    /** Ends a case that says nothing of this server. The message is the reason. */
    static final class Skipped extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Skipped(String reason) {
            super(reason, null, false, false);
        }
    }

    /**
     * What all the trials of a run share.
     *
     * @param catalog the reference's commands, or none in a run without one
     * @param cache for what is costly to ask of the reference and the same for every case, by its class
     */
    record Context(
            @Nullable Target reference,
            CommandCatalog catalog,
            Duration timeout,
            long seed,
            Map<Class<?>, Object> cache) {}

    /** Asks the reference something. */
    public interface Question<T> {
        T ask(RespConnection reference) throws IOException;
    }

    private final Context context;
    private final Target server;
    private final Protocol protocol;
    private final Random random;
    private final List<RespConnection> connections = new CopyOnWriteArrayList<>();
    private final List<Failure> failures = new CopyOnWriteArrayList<>();
    private volatile boolean usedReference;
    private volatile String note = "";

    Trial(Context context, GeneratedCase generated, Target server, Protocol protocol) {
        this.context = context;
        this.server = server;
        this.protocol = protocol;
        this.random = new Random(context.seed() * 31 + (generated.file() + generated.name()).hashCode());
    }

    public Target server() {
        return server;
    }

    public Protocol protocol() {
        return protocol;
    }

    /** How long a server may take over one reply. */
    public Duration timeout() {
        return context.timeout();
    }

    /** The same for this case in every run with the same seed, whichever other cases run. */
    public Random random() {
        return random;
    }

    /** A new connection to the server, which is closed when the trial ends. */
    public RespConnection connect() throws IOException {
        return connect(server);
    }

    /** The same to another server, such as the {@link #reference}. */
    public RespConnection connect(Target to) throws IOException {
        RespConnection connection = to.endpoint().connect(protocol, timeout());
        connections.add(connection);
        return connection;
    }

    /** The reference, which is empty too. In a run without one, the case is skipped. */
    public Target reference() {
        if (context.reference() == null) {
            throw skip("needs a reference to judge it");
        }
        usedReference = true;
        return context.reference();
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

    /** For the case to throw, if it says nothing of this server. */
    public RuntimeException skip(String reason) {
        return new Skipped(reason);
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
     */
    public void fail(String step, String detail, List<String> history, String expected, String actual) {
        report(step, detail, history, lines(expected), lines(actual), null);
    }

    /** Reports that the server answered a command otherwise than the reference. */
    public void differs(byte[][] command, List<byte[][]> before, Difference difference, Reply expected, Reply actual) {
        Excerpt excerpt = new Excerpt(difference, false);
        report(
                Excerpt.of(command),
                difference.detail(),
                before.stream().map(Excerpt::of).toList(),
                null,
                excerpt.show(actual, true),
                excerpt.show(expected, false));
    }

    /** Whether so much has been reported that looking further is of no use. */
    public boolean hasFailedEnough() {
        return failures.size() >= MAX_FAILURES;
    }

    @Override
    public void close() {
        connections.forEach(RespConnection::close);
    }

    List<Failure> failures() {
        return failures;
    }

    boolean usedReference() {
        return usedReference;
    }

    String note() {
        return note;
    }

    private void report(
            String step,
            String detail,
            List<String> history,
            @Nullable String expected,
            String actual,
            @Nullable String real) {
        List<String> shown = new ArrayList<>(history);
        if (shown.size() > MAX_LINES) {
            shown.subList(0, history.size() - MAX_LINES).clear();
            shown.add(0, "... " + (history.size() - MAX_LINES) + " earlier");
        }
        if (!hasFailedEnough()) {
            failures.add(new Failure(
                    Failure.Verdict.TARGET_DIFFERS,
                    0,
                    List.of(protocol),
                    Excerpt.clip(step),
                    Excerpt.clip(detail),
                    shown.stream().map(Excerpt::clip).toList(),
                    expected,
                    actual,
                    real,
                    null));
        }
    }

    private static String lines(String text) {
        return text.lines().limit(MAX_LINES).map(Excerpt::clip).collect(Collectors.joining("\n"));
    }
}
