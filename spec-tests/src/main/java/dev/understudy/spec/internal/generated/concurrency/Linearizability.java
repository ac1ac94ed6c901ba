package dev.understudy.spec.internal.generated.concurrency;

import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.generated.concurrency.Model.State;
import dev.understudy.spec.internal.generated.table.Transcripts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Looks for one order of a round's operations in which the model gives every reply that the server gave. The order
 * keeps each client's own, and has the round's set-up before it and the last reads after it.
 *
 * <p>This is Wing and Gong's search with Lowe's cache: go depth first, and never return to the same data with the same
 * operations left.
 */
final class Linearizability {
    /** Past either limit, a round is left undecided. */
    private static final int MAX_POSITIONS = 500_000;

    private static final int MAX_MODEL_STEPS = 20_000;
    private static final int SHOWN_EVENTS = 12;

    private record Position(State state, List<Integer> done) {}

    /** An event that could come next, and what the model says to it there. */
    private record Misfit(Event event, Reply expected) {}

    private final Model model;
    private final int stepsBefore;
    /** The set-up, each client, and the last reads. */
    private final List<List<Event>> threads = new ArrayList<>();

    private final int total;
    private final Integer[] done;
    private final List<Event> order = new ArrayList<>();
    private final Set<Position> visited = new HashSet<>();
    private List<Event> longest = List.of();
    private List<Misfit> misfits = List.of();
    private boolean undecided;

    Linearizability(Model model, Round round) {
        this.model = model;
        this.stepsBefore = model.stepsRun();
        threads.add(round.given());
        threads.addAll(round.clients());
        threads.add(round.then());
        this.total = (int) round.events().count();
        this.done = new Integer[threads.size()];
        Arrays.fill(done, 0);
    }

    Optional<Violation> check() throws IOException {
        return search(model.empty(), 0) || undecided ? Optional.empty() : Optional.of(explain());
    }

    /** Whether {@link #check} gave up. */
    boolean isUndecided() {
        return undecided;
    }

    /** Tries the thread that went last before the others, since servers tend to finish one client's burst first. */
    private boolean search(State state, int last) throws IOException {
        if (order.size() == total) {
            return true;
        }
        undecided |= visited.size() > MAX_POSITIONS || model.stepsRun() - stepsBefore > MAX_MODEL_STEPS;
        if (undecided || !visited.add(new Position(state, List.of(done)))) {
            return false;
        }
        List<Misfit> here = new ArrayList<>();
        for (int i = 0; i < threads.size(); i++) {
            int thread = (last + i) % threads.size();
            if (!mayGo(thread)) {
                continue;
            }
            Event event = threads.get(thread).get(done[thread]);
            Model.Step step = model.step(state, event.operation());
            if (!event.operation().agree(step.reply(), event.reply())) {
                here.add(new Misfit(event, step.reply()));
                continue;
            }
            order.add(event);
            done[thread]++;
            if (search(step.next(), thread)) {
                return true;
            }
            done[thread]--;
            order.remove(order.size() - 1);
        }
        if (!here.isEmpty() && (misfits.isEmpty() || order.size() > longest.size())) {
            longest = List.copyOf(order);
            misfits = here;
        }
        return false;
    }

    private boolean mayGo(int thread) {
        int left = threads.get(thread).size() - done[thread];
        if (thread == threads.size() - 1) {
            return left == total - order.size();
        }
        return left > 0 && (thread == 0 || done[0] == threads.get(0).size());
    }

    private Violation explain() {
        List<String> history = new ArrayList<>();
        int from = Math.max(0, longest.size() - SHOWN_EVENTS);
        history.add("The order that explains the most replies" + (from > 0 ? ", after " + from + " steps:" : ":"));
        longest.subList(from, longest.size()).forEach(event -> history.add("  " + event.line()));
        history.add("Nothing can come next:");
        for (Misfit misfit : misfits) {
            history.add("  " + misfit.event().line() + ", where Redis gives " + Transcripts.inline(misfit.expected()));
        }
        Misfit blamed = misfits.stream()
                .filter(misfit -> misfit.event().reply() instanceof Reply.Err)
                .findFirst()
                .orElse(misfits.get(0));
        return new Violation(
                blamed.event().operation().text(),
                blamed.event().reply() instanceof Reply.Err
                        ? "it failed, and no order of the clients' commands explains that"
                        : "no order of the clients' commands gives the replies that they got",
                history,
                Transcripts.inline(blamed.expected()),
                Transcripts.inline(blamed.event().reply()));
    }
}
