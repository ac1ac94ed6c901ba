package dev.understudy.core.internal.target;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.engine.Dialect;
import dev.understudy.engine.Engine;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * {@code engine[:DIALECT]}: our own server. Unless it is started apart, it lives in this JVM and ends with it.
 *
 * @param dialect null while it is left to follow the real server
 */
record EngineSpec(@Nullable Dialect dialect) implements TargetSpec {
    static EngineSpec speaking(String dialect) {
        try {
            return new EngineSpec(Dialect.named(dialect));
        } catch (IllegalArgumentException e) {
            throw new CannotRunException(
                    "engine: must be followed by one of the dialects " + Arrays.toString(Dialect.values()));
        }
    }

    @Override
    public TargetSpec following(ServerInfo real, Consumer<String> notes) {
        if (dialect != null) {
            return this;
        }
        Dialect nearest = real.nearestDialect();
        if (!real.hasDialect()) {
            notes.accept("The engine has no dialect for " + real.displayName() + " and answers in the nearest, "
                    + nearest + ", so a difference may be one between versions.");
        }
        return new EngineSpec(nearest);
    }

    @Override
    public Target start() {
        try {
            Engine engine = dialect == null
                    ? Engine.start()
                    : Engine.builder().dialect(dialect).start();
            return RunningTarget.adopt(Endpoint.loopback(engine.port()), "engine", engine::close);
        } catch (UncheckedIOException e) {
            throw new CannotRunException("the engine did not start: " + e.getMessage(), e);
        }
    }

    @Override
    public Target startApart(EngineProcess.Settings settings) {
        return EngineProcess.start(dialect == null ? Dialect.REDIS_7_0 : dialect, settings);
    }

    @Override
    public String toString() {
        return dialect == null ? "engine" : "engine:" + dialect;
    }
}
