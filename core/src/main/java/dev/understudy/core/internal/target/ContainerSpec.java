package dev.understudy.core.internal.target;

import dev.understudy.core.internal.CannotRunException;
import java.util.Optional;

/** {@code container[:IMAGE]}: any image that serves on port 6379 when run with no arguments. */
record ContainerSpec(String image) implements TargetSpec {
    static final ContainerSpec DEFAULT = new ContainerSpec("redis:" + BundledRedis.VERSION);

    ContainerSpec {
        if (!image.matches("[A-Za-z0-9][\\w.:/-]{0,400}(@sha256:[0-9a-f]{64})?")) {
            throw new CannotRunException("container: must be followed by an image, such as container:valkey/valkey:8");
        }
    }

    @Override
    public Target start() {
        Optional<String> obstacle = DockerSocket.whyUnusable();
        if (obstacle.isPresent()) {
            throw new CannotRunException("cannot run " + this + ": " + obstacle.get());
        }
        return ServerContainer.start(image);
    }

    @Override
    public String toString() {
        return "container:" + image;
    }
}
