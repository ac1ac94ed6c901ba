package dev.understudy.spec.internal.fuzz.generate;

import dev.understudy.resp.internal.CliQuoting;
import java.util.List;

/**
 * Steps that ask for pushes, and messages to be pushed. No channel matches two patterns, and UNSUBSCRIBE always names its
 * channels, since Redis goes through both in the order of a hash table.
 */
record Listeners(SeededRandom random, Values values) {
    List<FuzzStep> keyspaceEvents() {
        String classes = random.chance(80) ? "KEA" : random.pick("KA", "EA", "Kg$x", "Elsh", "KEzt");
        return List.of(
                step(FuzzStep.MAIN, "CONFIG SET notify-keyspace-events " + classes),
                step(FuzzStep.SUBSCRIBER, "PSUBSCRIBE " + random.pick("__key*", "__keyspace@*", "__keyevent@0__:*")));
    }

    FuzzStep tracking() {
        return step(
                FuzzStep.TRACKER,
                "CLIENT TRACKING ON"
                        + random.pick("", "", "", " OPTOUT", " BCAST", " BCAST PREFIX s PREFIX list")
                        + (random.chance(25) ? " NOLOOP" : ""));
    }

    /** @param sharded whether shard channels may be used */
    FuzzStep subscription(boolean sharded) {
        String kind = random.pick("", "", "P", sharded ? "S" : "");
        StringBuilder line = new StringBuilder(kind + (random.chance(70) ? "" : "UN") + "SUBSCRIBE");
        for (int i = random.between(1, 2); i > 0; i--) {
            line.append(' ').append(kind.equals("P") ? random.pick("a*", "[b-c]", "\\d", "[0-9]") : channel());
        }
        return step(FuzzStep.SUBSCRIBER, line.toString());
    }

    byte[][] message(boolean sharded) {
        return Prefill.command(sharded && random.chance(25) ? "SPUBLISH" : "PUBLISH", channel(), values.content());
    }

    private String channel() {
        return random.pick("a", "a", "ab", "b", "d", "1");
    }

    private static FuzzStep step(String client, String line) {
        return new FuzzStep.Plain(client, CliQuoting.split(line));
    }
}
