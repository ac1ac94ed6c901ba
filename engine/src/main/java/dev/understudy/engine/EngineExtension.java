package dev.understudy.engine;

import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

/**
 * Gives JUnit 5 tests an engine, and closes it afterwards. Add {@code @ExtendWith(EngineExtension.class)}, then take an
 * {@link Engine} or an {@link EngineClient} as a parameter.
 *
 * <p>Each test gets an engine of its own, which its {@code @BeforeEach} and {@code @AfterEach} methods share. But once
 * a {@code @BeforeAll} method or the constructor has taken one, the whole class shares that one, with its data.
 */
public final class EngineExtension implements ParameterResolver {
    private static final ExtensionContext.Namespace NAMESPACE =
            ExtensionContext.Namespace.create(EngineExtension.class);

    /** JUnit closes the first kind of value before 5.13, and the second from then on. */
    @SuppressWarnings("deprecation")
    private record Open(AutoCloseable resource) implements ExtensionContext.Store.CloseableResource, AutoCloseable {
        @Override
        public void close() throws Exception {
            resource.close();
        }
    }

    private final Engine.Builder builder;

    public EngineExtension() {
        this(Engine.builder());
    }

    /** Starts its engines from this builder. For a static field with {@code @RegisterExtension}. */
    public EngineExtension(Engine.Builder builder) {
        this.builder = builder;
    }

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
        Class<?> type = parameter.getParameter().getType();
        return type == Engine.class || type == EngineClient.class;
    }

    @Override
    public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
        // A test's store also shows what its class has put in its own.
        ExtensionContext.Store store = context.getStore(NAMESPACE);
        Engine engine =
                (Engine) store.getOrComputeIfAbsent(Engine.class, unused -> new Open(builder.start()), Open.class)
                        .resource();
        if (parameter.getParameter().getType() == Engine.class) {
            return engine;
        }
        EngineClient client = engine.connect();
        store.put(client, new Open(client));
        return client;
    }
}
