package dev.understudy.spec.internal.generated.concurrency;

import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.check.Trial;
import dev.understudy.spec.internal.generated.table.Transcripts;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A broken guarantee, in the parts that {@link Trial#fail} takes. */
record Violation(String step, String detail, List<String> history, String expected, String actual) {
    static Violation at(Event event, String detail, List<Event> history, String expected) {
        return new Violation(
                event.operation().text(),
                detail,
                history.stream().map(Event::line).toList(),
                expected,
                Transcripts.inline(event.reply()));
    }

    /** The first error among events that should have none. */
    static Optional<Violation> refusal(Stream<Event> events) {
        return events.filter(event -> event.reply() instanceof Reply.Err)
                .findFirst()
                .map(event -> at(event, "the server refused it", List.of(), "no error"));
    }

    void report(Trial trial) {
        trial.fail(step, detail, history, expected, actual);
    }
}
