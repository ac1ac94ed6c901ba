package dev.understudy.spec.internal.fuzz;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.core.internal.compare.Outcome.NotComparable;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.spec.internal.fuzz.generate.CommandSyntax;
import dev.understudy.spec.internal.fuzz.generate.FuzzStep;
import dev.understudy.spec.internal.fuzz.generate.LuaSamples;
import dev.understudy.spec.internal.fuzz.generate.Nondeterminism;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Goes through the two servers' replies to one sequence. It stops where their data may have parted, for a good reason or
 * a bad one, so that whatever it reports holds for any sequence, however it was cut down.
 */
public final class SequenceComparison {
    private final CommandCatalog catalog;
    private final ReplyComparison rules;
    private final List<Divergence> divergences = new ArrayList<>();
    private final Map<String, List<byte[][]>> transactions = new HashMap<>();
    private Duration lag;
    private String client = FuzzStep.MAIN;
    private boolean inStep = true;
    /** The key in which a write may have left different data, until it is deleted. */
    private byte @Nullable [] splitKey;

    private byte[][] previous = {};
    private Reply previousReply = Reply.OK;

    private int step;

    /** The latest write after which the data may differ for a good reason. */
    private String excuse = "";

    private @Nullable String overlooked;

    public SequenceComparison(CommandCatalog catalog, Duration lag) {
        this.catalog = catalog;
        this.rules = new ReplyComparison(catalog);
        this.lag = lag;
    }

    public void examine(List<byte[][]> commands, List<Reply> expected, List<Reply> actual) {
        for (; step < commands.size() && inStep; step++) {
            examineStep(commands.get(step), expected.get(step), actual.get(step));
        }
    }

    /** One reply to one of several clients, in the order in which the servers ran the commands. */
    void examine(int index, String sender, byte[][] command, Reply expected, Reply actual, Duration lagSoFar) {
        step = index;
        lag = lagSoFar;
        if (!sender.equals(client)) {
            // This client may be in another database, where the same name is another key.
            inStep &= splitKey == null;
            previous = new byte[0][];
            client = sender;
        }
        overlooked = null;
        if (inStep) {
            examineStep(command, expected, actual);
        }
        if (expected.equals(actual)) {
            overlooked = null;
        } else if (overlooked == null) {
            overlooked = inStep || excuse.isEmpty() ? "as those of two correct servers may" : "but " + excuse;
        }
    }

    /** If the latest replies differ and that is no divergence, why not. It completes "The replies differ, …". */
    @Nullable
    String overlooked() {
        return overlooked;
    }

    public List<Divergence> divergences() {
        return divergences;
    }

    /** Whether replies are still compared. */
    boolean isInStep() {
        return inStep;
    }

    /** Whether the two servers must now hold the same data. */
    boolean dataMustMatch() {
        return inStep && splitKey == null;
    }

    private void examineStep(byte[][] command, Reply expected, Reply actual) {
        SessionRole role = Traits.of(command).session();
        boolean exec = role == SessionRole.EXEC;
        List<byte[][]> queued = queued();
        if (expected instanceof Reply.Status status && status.text().equals("QUEUED")) {
            queued.add(command);
            inStep = report(command, expected, actual, ReplyComparison.exact(expected, actual));
        } else if (exec && !queued.isEmpty() && hasElementForEach(expected) && hasElementForEach(actual)) {
            for (int i = 0; i < queued.size() && inStep; i++) {
                examineReply(
                        queued.get(i),
                        Fields.elements(expected).get(i),
                        Fields.elements(actual).get(i));
            }
        } else {
            examineReply(command, expected, actual);
        }
        if (exec || (role == SessionRole.DISCARD && expected.equals(Reply.OK))) {
            queued.clear();
        }
    }

    private List<byte[][]> queued() {
        return transactions.computeIfAbsent(client, name -> new ArrayList<>());
    }

    private boolean hasElementForEach(Reply reply) {
        return reply instanceof Reply.Array array && array.elements().size() == queued().size();
    }

    private void examineReply(byte[][] command, Reply expected, Reply actual) {
        if (splitKey != null && !mendsSplit(command, splitKey)) {
            inStep = false;
            return;
        }
        boolean ordered = Nondeterminism.provesOrder(previous, previousReply, command);
        if (!report(command, expected, actual, compare(command, expected, actual, ordered))) {
            inStep = queued().isEmpty() && changesNothing(command, expected, actual);
        } else if (!changesNothing(command, expected, actual)) {
            boolean split = splitKey != null;
            splitKey = split ? splitKey : Nondeterminism.splitKey(command);
            Rule rule = rules.ruleFor(command);
            inStep = (ordered || !Nondeterminism.storesNearest(command))
                    && (rule != Rule.NONDETERMINISTIC || expected.equals(actual));
            if (!inStep || (!split && splitKey != null)) {
                excuse = Ascii.upper(command[0]) + " may leave different data on two correct servers";
            }
        }
        previous = command;
        previousReply = expected;
    }

    /** The split key may be counted and then deleted. Anything else might see the difference. */
    private boolean mendsSplit(byte[][] command, byte[] key) {
        if (command.length < 2 || !Arrays.equals(command[1], key)) {
            return false;
        } else if (Arguments.is(command, 0, "del") && command.length == 2) {
            splitKey = null;
            return true;
        }
        return Traits.of(command).has(Trait.IGNORES_MEMBERS)
                || List.of("xlen", "zcount", "pttl").contains(Arguments.word(command, 0));
    }

    /** Some rules give up for want of knowledge that the fuzzer has: what its scripts do, how idle entries are. */
    private Outcome compare(byte[][] command, Reply expected, Reply actual, boolean ordered) {
        Outcome outcome = rules.compare(command, expected, actual, lag);
        boolean fixed = outcome instanceof NotComparable
                && switch (rules.ruleFor(command)) {
                    case UNSEEN_SCRIPT, IDLE_THRESHOLD, PENDING_ENTRIES, APPROXIMATE_TRIM -> true;
                    case VARYING_SCRIPT ->
                        LuaSamples.relayed(command)
                                .map(inner -> rules.ruleFor(inner) == Rule.EXACT)
                                .orElse(true);
                    case PARTIAL_SORT, BY_DISTANCE -> ordered;
                    default -> false;
                };
        return fixed ? ReplyComparison.exact(expected, actual) : outcome;
    }

    /** Notes a difference, and says whether there was none. */
    private boolean report(byte[][] command, Reply expected, Reply actual, Outcome outcome) {
        if (outcome instanceof Difference difference && difference.kind().isClusterLimit()) {
            // A cluster is right to refuse some of what is generated.
            excuse = "a cluster is right to refuse this " + Ascii.upper(command[0]) + " ("
                    + difference.kind().label() + ")";
            overlooked = "but " + excuse;
        } else if (outcome instanceof Difference difference) {
            String name =
                    difference.kind() == Kind.UNSUPPORTED && Traits.of(command).isScript()
                            ? Arguments.word(command, 0)
                            : CommandSyntax.nameOf(command, catalog);
            divergences.add(new Divergence.InReply(step, name, difference, expected, actual));
        }
        return !(outcome instanceof Difference);
    }

    private boolean changesNothing(byte[][] command, Reply expected, Reply actual) {
        CommandSpec spec = catalog.find(command);
        return spec != null
                && (spec.isReadOnly()
                        || (expected instanceof Reply.Err
                                && actual instanceof Reply.Err
                                && !spec.categories().contains("@scripting")));
    }
}
