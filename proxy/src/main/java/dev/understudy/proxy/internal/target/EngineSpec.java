package dev.understudy.proxy.internal.target;

import dev.understudy.engine.Engine;
import dev.understudy.proxy.internal.CannotRunException;
import java.io.UncheckedIOException;

/** {@code engine}: our own server. It lives in this JVM, so it needs no help to end with it. */
record EngineSpec() implements TargetSpec {
    @Override
    public Target start() {
        try {
            Engine engine = Engine.start();
            return RunningTarget.adopt(Endpoint.loopback(engine.port()), "engine", engine::close);
        } catch (UncheckedIOException e) {
            throw new CannotRunException("the engine did not start: " + e.getMessage(), e);
        }
    }

    @Override
    public String toString() {
        return "engine";
    }
}
