package dev.understudy.spec.internal.generated.concurrency;

import java.util.List;
import java.util.stream.Stream;

/**
 * The history of one round of a race. Its three parts came one after another.
 *
 * @param clients each one's events in its own order. The clients stand in the order in which they began to send,
 *     which is likely, but not sure, to be the order in which they were served
 * @param abandoned what clients sent just before they hung up
 */
record Round(List<Event> given, List<List<Event>> clients, List<Operation> abandoned, List<Event> then) {
    Stream<Event> events() {
        return Stream.of(given.stream(), clients.stream().flatMap(List::stream), then.stream())
                .flatMap(part -> part);
    }
}
