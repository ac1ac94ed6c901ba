package dev.understudy.spec.internal.fuzz;

import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.fuzz.generate.FuzzFeature;
import java.time.Duration;
import java.util.List;
import java.util.Set;

/**
 * What to fuzz, and for how long. The run ends at whichever limit comes first.
 *
 * @param commands names to generate, such as {@code SET} or {@code XINFO STREAM}
 * @param families groups of COMMAND DOCS to generate. With neither these nor names, every command is
 * @param features what sequences may have, where both servers allow it
 * @param protocols sequences take them in turn
 * @param count how many commands to compare; the last sequence is run to its end
 * @param timeout how long a server may take over one reply
 */
public record FuzzOptions(
        long seed,
        List<String> commands,
        List<String> families,
        Set<FuzzFeature> features,
        List<Protocol> protocols,
        long count,
        Duration time,
        Duration timeout) {}
