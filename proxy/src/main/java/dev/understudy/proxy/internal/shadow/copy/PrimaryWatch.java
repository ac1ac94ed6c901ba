package dev.understudy.proxy.internal.shadow.copy;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.reply.Info;
import dev.understudy.proxy.internal.journal.Probes;
import dev.understudy.proxy.internal.shadow.trust.KeyTrust;
import dev.understudy.resp.internal.RespConnection;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds out whether the primary has lost keys without being told to, by eviction or by a restart. It asks only when
 * there is a difference to explain, so it costs a healthy pair nothing.
 */
public final class PrimaryWatch {
    private final Probes probes;
    private final Executor inTurn;
    private final Executor afterAPause;
    private final KeyTrust trust;

    /** Null from a failover until the new primary has answered. */
    private @Nullable Info last;

    private List<Consumer<Reason>> asking = new ArrayList<>();
    private List<Consumer<Reason>> askingNext = new ArrayList<>();

    public PrimaryWatch(Probes probes, Executor inTurn, Executor afterAPause, KeyTrust trust, Info atStart) {
        this.probes = probes;
        this.inTurn = inTurn;
        this.afterAPause = afterAPause;
        this.trust = trust;
        this.last = atStart;
    }

    /** Tells what doubt falls on all that was judged up to now: NONE, EVICTION, or after a restart SUSPECT. */
    public void check(Consumer<Reason> then) {
        askingNext.add(then);
        if (asking.isEmpty()) {
            ask();
        }
    }

    /**
     * Says that there was a failover, and that every key is already in doubt. What is waiting was judged before that was
     * known. The new primary is asked who it is until it answers, or else the change would excuse some later fault.
     */
    public void failedOver() {
        List<Consumer<Reason>> waiting =
                Stream.concat(asking.stream(), askingNext.stream()).toList();
        asking = List.of();
        askingNext.clear();
        last = null;
        waiting.forEach(each -> each.accept(Reason.SUSPECT_KEY));
        askUntilKnown();
    }

    private void askUntilKnown() {
        if (last == null) {
            check(doubt -> afterAPause.execute(this::askUntilKnown));
        }
    }

    @SuppressWarnings("ReferenceEquality") // An answer is stale once a failover has replaced the list.
    private void ask() {
        List<Consumer<Reason>> asked = askingNext;
        asking = asked;
        askingNext = new ArrayList<>();
        probes.ask(
                0,
                List.<byte[][]>of(RespConnection.command("INFO")),
                List.of(),
                answer -> inTurn.execute(() -> {
                    if (asking == asked) {
                        conclude(answer);
                    }
                }));
    }

    private void conclude(Probes.Answer answer) {
        Reason doubt = answer.failed()
                ? Reason.NONE
                : changeTo(Info.of(answer.replies().get(0)));
        if (doubt != Reason.NONE) {
            trust.doubtEverything(doubt);
            // The next look would find nothing new, though these too were judged before the loss was known.
            asking.addAll(askingNext);
            askingNext.clear();
        }
        asking.forEach(waiting -> waiting.accept(doubt));
        asking = List.of();
        if (!askingNext.isEmpty()) {
            ask();
        }
    }

    private Reason changeTo(Info now) {
        if (now.fields().isEmpty()) {
            return Reason.NONE;
        }
        Info before = last;
        last = now;
        if (before == null) {
            return Reason.NONE;
        } else if (!now.get("run_id").equals(before.get("run_id"))) {
            return Reason.SUSPECT_KEY;
        }
        return now.get("evicted_keys").equals(before.get("evicted_keys")) ? Reason.NONE : Reason.EVICTION;
    }
}
