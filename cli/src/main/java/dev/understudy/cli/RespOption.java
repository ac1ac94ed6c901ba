package dev.understudy.cli;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.resp.Protocol;
import java.util.EnumSet;
import java.util.Set;
import picocli.CommandLine.Option;

/** A mixin for the commands that can run in either protocol. */
final class RespOption {
    @Option(names = "--resp", paramLabel = "2|3|both", description = "The protocols to run in. Default: both.")
    private String resp = "both";

    Set<Protocol> protocols() {
        return switch (resp) {
            case "2" -> EnumSet.of(Protocol.RESP2);
            case "3" -> EnumSet.of(Protocol.RESP3);
            case "both" -> EnumSet.allOf(Protocol.class);
            default -> throw new CannotRunException("--resp takes 2, 3 or both");
        };
    }
}
