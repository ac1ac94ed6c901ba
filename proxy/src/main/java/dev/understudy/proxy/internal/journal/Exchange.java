package dev.understudy.proxy.internal.journal;

import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Timeout;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.resp.Protocol;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A client's command and the primary's reply. The relay fills it in, and does not touch it once it is journaled. */
public final class Exchange implements JournalEntry {
    private static final int OBJECT_BYTES = 160;
    private static final int ARRAY_BYTES = 24;

    private final byte[][] command;
    private final CommandType type;
    private final List<byte[]> keys;
    private final @Nullable KnownScript script;
    private CommandType.Reach reach;
    private final long requestWeight;
    private long sentAt;
    private int database;
    private Protocol protocol = Protocol.RESP2;
    private byte[] reply = {};
    private boolean replyIsWhole;
    private Overlap overlap = Overlap.NONE;
    private List<byte[]> awaitedKeys = List.of();

    Exchange(byte[][] command, CommandType type, List<byte[]> keys, @Nullable KnownScript script) {
        this.command = command;
        this.type = type;
        this.keys = keys;
        this.script = script;
        CommandSpec spec = type.spec();
        // A command that reads or writes and names no key is about all of them, as SCAN is, or a module's search.
        boolean unnamedKeys = script != null
                ? !script.keepsToItsKeys()
                : spec != null && (keys.isEmpty() ? touchesData(spec, command) : spec.readsUnnamedKeys(command));
        reach = unnamedKeys && type.reach() == CommandType.Reach.NAMED_KEYS ? CommandType.Reach.KEYSPACE : type.reach();
        requestWeight = weightOf(Arrays.asList(command));
    }

    public byte[][] command() {
        return command;
    }

    public CommandType type() {
        return type;
    }

    public Traits traits() {
        return type.traits();
    }

    public boolean has(Trait trait) {
        return type.has(trait);
    }

    public SessionRole role() {
        return type.role();
    }

    public List<byte[]> keys() {
        return keys;
    }

    public @Nullable KnownScript script() {
        return script;
    }

    /**
     * Whether to have the primary answer NOSCRIPT to this EVALSHA, so that its client sends the script's text. It is so
     * only if the user has asked for it, and then once for each digest. Ask when the command is about to be sent.
     *
     * @param queued whether the command is inside MULTI, where a client could not try again
     */
    public boolean asksForText(boolean queued) {
        return script != null && !queued && has(Trait.RUNS_DIGEST) && script.takeTurnToAskForText();
    }

    /** Changes its digest to one of the same length that no script has, so that the primary itself says NOSCRIPT. */
    public void spoilDigest() {
        Arrays.fill(command[1], (byte) '0');
    }

    /** A script may touch any key until its runs have shown that it keeps to those it is given. */
    public CommandType.Reach reach() {
        return reach;
    }

    /** A {@link System#nanoTime} from before the primary ran it. */
    public long sentAt() {
        return sentAt;
    }

    public int database() {
        return database;
    }

    /** The protocol of the reply. */
    public Protocol protocol() {
        return protocol;
    }

    /** The reply's bytes. Of one that was too long to keep, the first few; of one that never came, none. */
    public byte[] reply() {
        return reply;
    }

    public boolean replyIsWhole() {
        return replyIsWhole;
    }

    /** Whether the reply is a null of any sort, as that of a wait that timed out or a transaction that WATCH aborted. */
    public boolean isNull() {
        return FrameReader.isNull(reply);
    }

    public boolean failed() {
        return reply.length == 0 || FrameReader.isError(reply);
    }

    /** Whether it may have run before or after another command on its keys, whatever the journal's order says. */
    public boolean raced() {
        return overlap == Overlap.ANY;
    }

    public Overlap overlap() {
        return overlap;
    }

    /** The keys on which blocking pops were waiting as it ran. Unless they were all empty, it raced with those. */
    public List<byte[]> awaitedKeys() {
        return awaitedKeys;
    }

    public void sent(long nanoTime) {
        sentAt = nanoTime;
    }

    public void answered(byte[] frame, boolean whole) {
        reply = frame;
        replyIsWhole = whole;
    }

    public void ranIn(int database, Protocol protocol) {
        this.database = database;
        this.protocol = protocol;
    }

    public void setOverlap(Overlap overlap, List<byte[]> awaitedKeys) {
        this.overlap = overlap;
        this.awaitedKeys = awaitedKeys;
    }

    /** This command, as an EXEC or a script ran it. */
    public Exchange executedBy(Exchange exec, int database, byte[] result) {
        Exchange executed = new Exchange(command, type, keys, script);
        executed.reach = reach;
        executed.sent(exec.sentAt);
        executed.answered(result, true);
        executed.ranIn(database, exec.protocol);
        executed.setOverlap(exec.overlap, exec.awaitedKeys);
        return executed;
    }

    /** Whether the primary may keep it waiting for what another client does. */
    public boolean mayBlock() {
        return role() == SessionRole.WAIT || (role() == SessionRole.BLOCKING && !isStateless());
    }

    /** Whether it takes an element from a key, and waits only while there is none. */
    public boolean isBlockingPop() {
        return role() == SessionRole.BLOCKING && type.traits().timeout() != Timeout.BLOCK_OPTION && !keys.isEmpty();
    }

    /** Whether it leaves its connection as it found it, and is answered without waiting for anyone. */
    public boolean isStateless() {
        return switch (role()) {
            case STATELESS, SCRIPT -> true;
            case BLOCKING -> type.traits().timeout() == Timeout.BLOCK_OPTION && Timeout.position(command) < 0;
            default -> false;
        };
    }

    @Override
    public JournalEntry.@Nullable Gap gap() {
        if (!type.writes() || (keys.isEmpty() && reach == CommandType.Reach.NAMED_KEYS)) {
            return null;
        }

        return reach == CommandType.Reach.NAMED_KEYS && !type.traits().leavesDatabase(command)
                ? new JournalEntry.Gap(database, keys)
                : JournalEntry.Gap.EVERYTHING;
    }

    public long requestWeight() {
        return requestWeight;
    }

    @Override
    public long weight() {
        return requestWeight + reply.length;
    }

    @Override
    public void count(Reason reason) {
        type.tally().unverified(reason);
    }

    private static boolean touchesData(CommandSpec spec, byte[][] command) {
        return spec.accepts(command.length) && (spec.mayWrite() || spec.isReadOnly());
    }

    /** About how much of the heap these strings hold, with the objects around them. */
    public static long weightOf(List<byte[]> strings) {
        long weight = OBJECT_BYTES;
        for (int i = 0; i < strings.size(); i++) {
            weight += ARRAY_BYTES + strings.get(i).length;
        }
        return weight;
    }
}
