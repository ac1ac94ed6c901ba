package dev.understudy.engine;

import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

/**
 * Gives each JUnit 5 test an engine of its own, and closes it afterwards. Add
 * {@code @ExtendWith(EngineExtension.class)}, then take an {@link Engine} or an {@link EngineClient} as a parameter of
 * the test. Its {@code @BeforeEach} and {@code @AfterEach} methods get the same engine.
 */
public final class EngineExtension implements ParameterResolver {
    private static final ExtensionContext.Namespace NAMESPACE =
            ExtensionContext.Namespace.create(EngineExtension.class);

    /** JUnit closes the first kind of value before 5.13, and the second from then on. */
    @SuppressWarnings("deprecation")
    private record Running(Engine engine) implements ExtensionContext.Store.CloseableResource, AutoCloseable {
        @Override
        public void close() {
            engine.close();
        }
    }

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
        Class<?> type = parameter.getParameter().getType();
        return type == Engine.class || type == EngineClient.class;
    }

    @Override
    public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
        // Keyed by the test, since a store also shows what the enclosing class has put in its own.
        Engine engine = context.getStore(NAMESPACE)
                .getOrComputeIfAbsent(context.getUniqueId(), unused -> new Running(Engine.start()), Running.class)
                .engine();
        return parameter.getParameter().getType() == Engine.class ? engine : engine.connect();
    }
}
