package dev.understudy.core.internal.target;

import dev.understudy.core.internal.CannotRunException;
import java.util.Optional;
import java.util.function.Supplier;

/** {@code auto}: real Redis by whichever means this machine has. */
record AutoSpec() implements TargetSpec {
    @Override
    public Target start() {
        return start(DockerSocket.whyUnusable(), ContainerSpec.DEFAULT::start, BundledRedis::start);
    }

    static Target start(Optional<String> whyNoDocker, Supplier<Target> container, Supplier<Target> bundled) {
        if (whyNoDocker.isPresent()) {
            return fallBack(bundled, whyNoDocker.get());
        }
        try {
            return container.get();
        } catch (CannotRunException e) {
            String why = String.valueOf(e.getMessage());
            Target target = fallBack(bundled, why);
            // Having no Docker is ordinary. Having one that fails is worth a line.
            System.err.println("understudy: using the bundled Redis: " + why);
            return target;
        }
    }

    private static Target fallBack(Supplier<Target> bundled, String whyNoContainer) {
        try {
            return bundled.get();
        } catch (CannotRunException e) {
            throw new RedisUnavailableException(
                    "no real Redis can run here: " + whyNoContainer + ", and " + e.getMessage());
        }
    }

    @Override
    public String toString() {
        return "auto";
    }
}
