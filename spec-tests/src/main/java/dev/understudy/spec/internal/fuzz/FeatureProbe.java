package dev.understudy.spec.internal.fuzz;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.spec.internal.fuzz.generate.FuzzFeature;
import dev.understudy.spec.internal.fuzz.generate.FuzzStep;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds out whether a server allows what a feature needs. A server that forbids CONFIG has no fault for that. */
final class FeatureProbe {
    private FeatureProbe() {}

    /** Why the feature cannot be fuzzed on this empty server, if it cannot. */
    static Optional<String> obstacle(FuzzFeature feature, FuzzedServer server, Protocol protocol) {
        if (server.player().server().isCluster()
                && (feature == FuzzFeature.EVENTS || feature == FuzzFeature.MESSAGES)) {
            return Optional.of("each node of the cluster has its own subscribers");
        } else if (needs(feature).isEmpty()) {
            return Optional.empty();
        }
        try (FuzzClients clients = new FuzzClients(server, protocol)) {
            for (FuzzStep step : needs(feature)) {
                StepResult result = clients.play(step, Map.of(), Duration.ZERO);
                Optional<Reply> refusal = Stream.concat(
                                Stream.ofNullable(result.reply()), result.deliveredTo(step.client()).stream())
                        .filter(Reply.Err.class::isInstance)
                        .findFirst();
                if (refusal.isPresent()) {
                    server.restoreEvents();
                    return Optional.of(CliQuoting.join(step.command()) + " gave " + Fields.text(refusal.get()));
                }
            }
            clients.finish();
            return Optional.empty();
        } catch (IOException e) {
            server.close();
            return Optional.of(String.valueOf(e.getMessage()));
        }
    }

    private static List<FuzzStep> needs(FuzzFeature feature) {
        return switch (feature) {
            case LARGE, CLIENTS, CURSORS -> List.of();
            case BLOCKING -> List.of(step("b", "BLPOP list1 0"));
            case MESSAGES -> List.of(step(FuzzStep.SUBSCRIBER, "SUBSCRIBE a"));
            case EVENTS ->
                List.of(
                        step(FuzzStep.SUBSCRIBER, "PSUBSCRIBE a"),
                        step(FuzzStep.MAIN, "CONFIG SET notify-keyspace-events KEA"));
            case INVALIDATIONS -> List.of(step(FuzzStep.TRACKER, "CLIENT TRACKING ON"));
            case EXPIRY -> List.of(step(FuzzStep.MAIN, "PEXPIRE str1 1"));
        };
    }

    private static FuzzStep step(String client, String line) {
        return new FuzzStep.Plain(client, CliQuoting.split(line));
    }
}
