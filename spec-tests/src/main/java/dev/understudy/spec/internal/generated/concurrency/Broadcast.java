package dev.understudy.spec.internal.generated.concurrency;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.generated.table.Transcripts;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/**
 * One round of {@link Subscribers}: what each publisher sent, and what each subscriber got.
 *
 * @param first with {@code second}, what came to the two that listened all the time
 * @param visited the messages and confirmations that came to the one that subscribed and unsubscribed
 */
record Broadcast(
        String subscribe,
        List<List<Event>> sent,
        List<Reply> first,
        List<Reply> second,
        List<Reply> visited,
        boolean subscribedAtFirst) {
    private static final int CONTEXT = 6;

    Optional<Violation> judge() {
        return inOrder(first)
                .or(() -> inOrder(second))
                .or(this::alike)
                .or(this::onlyWhileSubscribed)
                .or(this::counted);
    }

    /** Each publisher's messages come once each, in the order in which it sent them. */
    private Optional<Violation> inOrder(List<Reply> frames) {
        List<String> received = frames.stream().map(Broadcast::messageOf).toList();
        for (List<Event> events : sent) {
            List<String> expected = events.stream().map(Broadcast::messageOf).toList();
            List<String> actual = received.stream().filter(expected::contains).toList();
            if (!actual.equals(expected)) {
                return Optional.of(new Violation(
                        subscribe,
                        "a subscriber did not get one publisher's messages once each and in order",
                        events.stream().map(Event::line).toList(),
                        String.join(", ", expected),
                        String.join(", ", actual)));
            }
        }
        return Optional.empty();
    }

    /** Publishing is atomic, so all subscribers see one order. */
    private Optional<Violation> alike() {
        int same = 0;
        while (same < Math.min(first.size(), second.size()) && first.get(same).equals(second.get(same))) {
            same++;
        }
        return first.equals(second)
                ? Optional.empty()
                : Optional.of(new Violation(
                        subscribe,
                        "two subscribers got the same messages in different orders",
                        lines(first, same),
                        same < first.size() ? Transcripts.inline(first.get(same)) : "(nothing)",
                        same < second.size() ? Transcripts.inline(second.get(same)) : "(nothing)"));
    }

    /** Goes by the count in each confirmation. */
    private Optional<Violation> onlyWhileSubscribed() {
        boolean subscribed = subscribedAtFirst;
        for (int i = 0; i < visited.size(); i++) {
            Reply frame = visited.get(i);
            if (Fields.get(frame, 2) instanceof Reply.Int count) {
                subscribed = count.value() > 0;
            } else if (!subscribed || frame instanceof Reply.Err) {
                return Optional.of(new Violation(
                        subscribe,
                        frame instanceof Reply.Err
                                ? "the server refused it"
                                : "a message came to a client that had been told it has no subscription",
                        lines(visited, i),
                        "a confirmation, or nothing",
                        Transcripts.inline(frame)));
            }
        }
        return Optional.empty();
    }

    /** A publisher is told how many got its message. */
    private Optional<Violation> counted() {
        List<String> received = visited.stream().map(Broadcast::messageOf).toList();
        for (Event event : sent.stream().flatMap(List::stream).toList()) {
            Reply receivers = Reply.integer(2L + Collections.frequency(received, messageOf(event)));
            if (!event.reply().equals(receivers)) {
                return Optional.of(new Violation(
                        event.operation().text(),
                        "its count is not the number of subscribers that got the message: two that stayed, and maybe this",
                        lines(visited, visited.size()),
                        Transcripts.inline(receivers),
                        Transcripts.inline(event.reply())));
            }
        }
        return Optional.empty();
    }

    private static List<String> lines(List<Reply> frames, int end) {
        return frames.subList(Math.max(0, end - CONTEXT), end).stream()
                .map(frame -> "the subscriber got " + Transcripts.inline(frame))
                .toList();
    }

    /** The channel and the text, such as "one m7". */
    private static String messageOf(Event publish) {
        return publish.operation().text().split(" ", 2)[1];
    }

    private static String messageOf(Reply frame) {
        int size = Fields.elements(frame).size();
        return size < 3
                ? ""
                : Fields.text(Fields.get(frame, size - 2)) + " " + Fields.text(Fields.get(frame, size - 1));
    }
}
