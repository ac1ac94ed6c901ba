package dev.understudy.spec.internal.fuzz.generate;

import dev.understudy.resp.Protocol;
import java.util.List;

/** Steps for an empty server. Each ends before the next starts, so the clients always interleave in the same way. */
public record Sequence(Protocol protocol, List<FuzzStep> steps) {
    /** Commands for one client. */
    public static Sequence of(Protocol protocol, List<byte[][]> commands) {
        return new Sequence(
                protocol,
                commands.stream()
                        .<FuzzStep>map(command -> new FuzzStep.Plain(FuzzStep.MAIN, command))
                        .toList());
    }

    public Sequence with(List<FuzzStep> others) {
        return new Sequence(protocol, others);
    }

    public Sequence first(int count) {
        return with(steps.subList(0, count));
    }

    public List<byte[][]> commands() {
        return steps.stream()
                .map(FuzzStep::command)
                .filter(command -> command.length > 0)
                .toList();
    }

    /** Whether one client's step may make the server send something to another. */
    public boolean hasDeliveries() {
        return steps.stream().anyMatch(step -> FuzzStep.listens(step.client()) || step.mayBlock());
    }
}
