package dev.understudy.spec.internal.generated.concurrency;

import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.generated.table.Transcripts;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Judges the races that have no sequential model, because their commands wait, pick at random or read the clock. */
final class Invariants {
    private static final Pattern ELEMENT = Pattern.compile("\\be\\d+\\b");
    private static final Pattern ID = Pattern.compile("\\d{1,18}-\\d{1,18}");
    private static final Comparator<String> BY_ID =
            Comparator.<String>comparingLong(id -> idPart(id, 0)).thenComparingLong(id -> idPart(id, 1));

    private Invariants() {}

    /**
     * Each element, which is a word such as e101, is in one command and in one reply. A client that hung up may have
     * taken one with it for each command that it sent.
     */
    static Optional<Violation> deliveredOnce(Round round) {
        Map<String, Event> writes = new TreeMap<>();
        Map<String, List<Event>> deliveries = new TreeMap<>();
        round.events().forEach(event -> {
            ELEMENT.matcher(event.operation().text())
                    .results()
                    .map(MatchResult::group)
                    .forEach(element -> writes.put(element, event));
            Fields.leaves(event.reply())
                    .filter(ELEMENT.asMatchPredicate())
                    .forEach(element -> deliveries
                            .computeIfAbsent(element, unused -> new ArrayList<>())
                            .add(event));
        });
        for (Map.Entry<String, List<Event>> delivery : deliveries.entrySet()) {
            Event write = writes.get(delivery.getKey());
            List<Event> takers = delivery.getValue();
            if (write == null || takers.size() > 1) {
                String fault = write == null ? " was never written in this round" : " came out more than once";
                return Optional.of(Violation.at(
                        takers.get(takers.size() - 1),
                        delivery.getKey() + fault,
                        Stream.concat(Stream.ofNullable(write), takers.stream()).toList(),
                        "a reply without " + delivery.getKey()));
            }
        }
        writes.keySet().removeAll(deliveries.keySet());
        if (writes.size() <= round.abandoned().size()) {
            return Optional.empty();
        }
        Map.Entry<String, Event> lost = writes.entrySet().iterator().next();
        return Optional.of(new Violation(
                lost.getValue().operation().text(),
                lost.getKey() + " was lost: no client got it, and it is not left over",
                round.events().map(Event::line).toList(),
                "each element in one reply",
                "none with " + String.join(", ", writes.keySet())));
    }

    /**
     * A client that watches sends WATCH, a read, and a transaction that starts with the same read. If the transaction
     * ran, nobody wrote in between, so the two reads agree.
     */
    static Optional<Violation> watchMissesNoWrite(Round round) {
        for (List<Event> client : round.clients()) {
            for (int i = 0; i + 2 < client.size(); i++) {
                Event read = client.get(i + 1);
                Event exec = client.get(i + 2);
                if (!isWatch(client.get(i)) || exec.reply() instanceof Reply.Nil) {
                    continue;
                }
                Reply again = Fields.get(exec.reply(), 0);
                if (again == null || !read.operation().agree(read.reply(), again)) {
                    return Optional.of(Violation.at(
                            exec,
                            "it ran, though another client had changed a watched key since WATCH",
                            client.subList(i, i + 3),
                            "(nil), or first " + Transcripts.inline(read.reply())));
                }
            }
        }
        return Optional.empty();
    }

    /** For a race in which nobody else writes the watched keys. */
    static Optional<Violation> everyTransactionRuns(Round round) {
        return round.events()
                .filter(event -> event.operation().commands().size() > 1 && event.reply() instanceof Reply.Nil)
                .findFirst()
                .map(event -> Violation.at(
                        event,
                        "it was aborted, though no other client wrote a watched key",
                        round.events().limit(12).toList(),
                        "the transaction's replies"));
    }

    /** Each client's new IDs rise, and the last read shows each ID once, in rising order, with what was added. */
    static Optional<Violation> idsRise(Round round) {
        Map<String, Event> added = new TreeMap<>(BY_ID);
        for (List<Event> client : round.clients()) {
            for (int i = 0; i < client.size(); i++) {
                Event event = client.get(i);
                String id = Fields.text(event.reply());
                if (!ID.matcher(id).matches()) {
                    return Optional.of(Violation.at(event, "the reply is no ID", List.of(), "an ID"));
                }
                Event before = added.put(id, event);
                if (before == null
                        && i > 0
                        && BY_ID.compare(id, Fields.text(client.get(i - 1).reply())) < 0) {
                    before = client.get(i - 1);
                }
                if (before != null) {
                    return Optional.of(Violation.at(
                            event, "the ID is not above an earlier one", List.of(before, event), "a greater ID"));
                }
            }
        }
        Event read = round.then().get(0);
        List<String> ids =
                Fields.leaves(read.reply()).filter(ID.asMatchPredicate()).toList();
        return ids.equals(List.copyOf(added.keySet()))
                ? deliveredOnce(round)
                : Optional.of(Violation.at(
                        read,
                        "the stream does not hold the IDs that were given out, in their order",
                        List.copyOf(added.values()),
                        String.join(", ", added.keySet())));
    }

    private static boolean isWatch(Event event) {
        return Traits.of(event.operation().commands().get(0)).session() == SessionRole.WATCH;
    }

    private static long idPart(String id, int index) {
        return Long.parseLong(id.split("-", -1)[index]);
    }
}
