package dev.understudy.core.internal.target;

import com.github.dockerjava.api.DockerClient;
import com.github.dockerjava.api.command.CreateContainerCmd;
import com.github.dockerjava.api.exception.NotFoundException;
import com.github.dockerjava.api.model.ExposedPort;
import com.github.dockerjava.api.model.PortBinding;
import com.github.dockerjava.api.model.Ports;
import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.Shutdown;
import dev.understudy.core.internal.wire.Endpoint;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.containers.GenericContainer;
import org.testcontainers.containers.wait.strategy.AbstractWaitStrategy;
import org.testcontainers.dockerclient.DockerClientProviderStrategy;
import org.testcontainers.utility.DockerImageName;
import org.testcontainers.utility.ImageNameSubstitutor;

/** A server in a container, published on loopback only. Loading this class loads Testcontainers. */
final class ServerContainer {
    private static final Duration START_TIMEOUT = Duration.ofSeconds(60);
    private static final Duration PULL_TIMEOUT = Duration.ofMinutes(10);
    private static final long POLL_MILLIS = 25;

    private final GenericContainer<?> container;
    private boolean stopped;

    private ServerContainer(DockerImageName image) {
        container = new GenericContainer<>(image);
        container.addExposedPort(UriSpec.DEFAULT_PORT);
        container.withCreateContainerCmdModifier(ServerContainer::configure);
        container.setWaitStrategy(new NoWait());
    }

    static Target start(String image) {
        try {
            DockerImageName name = DockerImageName.parse(image);
            name.assertValid();
            requireLocalEngine();
            pullIfAbsent(ImageNameSubstitutor.instance().apply(name));
            return new ServerContainer(name).run("container " + image);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CannotRunException("interrupted", e);
        } catch (IOException | RuntimeException | LinkageError e) {
            throw new CannotRunException("cannot run container:" + image + ": " + rootMessage(e), e);
        }
    }

    private Target run(String origin) throws InterruptedException {
        Runnable stopper = Shutdown.stopAtExit(this::remove);
        try {
            create();
            Endpoint endpoint = Endpoint.loopback(container.getMappedPort(UriSpec.DEFAULT_PORT));
            awaitAnswer(endpoint);
            return RunningTarget.adopt(endpoint, origin, stopper);
        } catch (RuntimeException | InterruptedException e) {
            stopper.run();
            throw e;
        }
    }

    /** Under the lock, so that a Ctrl-C cannot miss a container that is half made. */
    private synchronized void create() {
        if (!stopped) {
            container.start();
        }
    }

    private synchronized void remove() {
        stopped = true;
        container.stop();
    }

    /** Docker accepts connections on the port before the server does, and each image logs its readiness its own way. */
    private void awaitAnswer(Endpoint endpoint) throws InterruptedException {
        long deadline = System.nanoTime() + START_TIMEOUT.toNanos();
        while (!Identification.isReady(endpoint)) {
            if (!container.isRunning()) {
                String lastLine = container.getLogs().lines().reduce("", (earlier, later) -> later);
                throw new CannotRunException("it exited. " + lastLine);
            }
            if (System.nanoTime() - deadline > 0) {
                throw new CannotRunException("nothing answered on its port " + UriSpec.DEFAULT_PORT + " within "
                        + START_TIMEOUT.toSeconds() + " s");
            }
            Thread.sleep(POLL_MILLIS);
        }
    }

    private static void requireLocalEngine() {
        String host = DockerClientFactory.instance().dockerHostIpAddress();
        if (!host.matches(DockerSocket.LOOPBACK)) {
            throw new CannotRunException("its ports would be on " + host + ", and we publish on loopback only");
        }
    }

    /**
     * Testcontainers would pull it too, but in silence, and on a machine that is offline retry for two minutes. Its
     * shared client does the same for Ryuk's image on first use, hence a client of our own.
     */
    private static void pullIfAbsent(DockerImageName image) throws IOException, InterruptedException {
        try (DockerClient docker = DockerClientProviderStrategy.getClientForConfig(
                DockerClientFactory.instance().getTransportConfig())) {
            try {
                docker.inspectImageCmd(image.asCanonicalNameString()).exec();
            } catch (NotFoundException absent) {
                pull(docker, image);
            }
        }
    }

    private static void pull(DockerClient docker, DockerImageName image) throws InterruptedException {
        System.err.println("understudy: pulling " + image.asCanonicalNameString());
        if (!docker.pullImageCmd(image.getUnversionedPart())
                .withTag(image.getVersionPart())
                .start()
                .awaitCompletion(PULL_TIMEOUT.toSeconds(), TimeUnit.SECONDS)) {
            throw new CannotRunException("pulling it took over " + PULL_TIMEOUT.toMinutes() + " minutes");
        }
    }

    private static void configure(CreateContainerCmd command) {
        Objects.requireNonNull(command.getHostConfig())
                .withPublishAllPorts(false)
                .withPortBindings(
                        new PortBinding(Ports.Binding.bindIp("127.0.0.1"), ExposedPort.tcp(UriSpec.DEFAULT_PORT)));
        if (Boolean.parseBoolean(System.getenv("TESTCONTAINERS_RYUK_DISABLED"))) {
            command.withLabels(new NoSessionLabel());
        }
    }

    private static String rootMessage(Throwable failure) {
        Throwable cause = failure.getCause();
        return cause == null || failure instanceof CannotRunException
                ? Objects.toString(failure.getMessage(), failure.toString()).strip()
                : rootMessage(cause);
    }

    /** We wait in {@link #awaitAnswer}, where Ctrl-C need not wait with us. */
    private static final class NoWait extends AbstractWaitStrategy {
        @Override
        protected void waitUntilReady() {}
    }

    /**
     * Without Ryuk, Testcontainers removes the containers that bear its session label from a shutdown hook of its own,
     * which would take the primary away from a proxy that is still draining. It has no setting for that.
     */
    private static final class NoSessionLabel extends HashMap<String, String> {
        private static final long serialVersionUID = 1L;

        @Override
        public void putAll(Map<? extends String, ? extends String> labels) {
            super.putAll(labels);
            remove(DockerClientFactory.TESTCONTAINERS_SESSION_ID_LABEL);
        }
    }
}
