package dev.understudy.proxy.internal.admin;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.log.Finding;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.proxy.internal.findings.DatasetReport;
import dev.understudy.proxy.internal.findings.Findings;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.timeout.IdleStateHandler;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** The HTTP server on the admin port. */
public final class AdminServer implements AutoCloseable {
    private static final int IDLE_SECONDS = 120;

    private final EventLoop loop = Loops.start("understudy-admin");

    /** One thread each for a dataset comparison and a fixture, so that neither holds up the other routes. */
    private final ExecutorService workers =
            Executors.newFixedThreadPool(2, new DefaultThreadFactory("understudy-admin-job", true));

    private final InetSocketAddress address;

    /**
     * Starts to listen.
     *
     * @param datasets compares the two servers' data; it may block, and is interrupted on {@link #close}
     * @param fixtures makes a YAML fixture of a finding; it may block
     */
    public AdminServer(
            InetSocketAddress requested,
            Findings findings,
            Callable<DatasetReport> datasets,
            Function<Finding, String> fixtures) {
        CountHistory history = new CountHistory();
        Routes routes = new Routes(
                findings, history, new DatasetJob(datasets, workers), new FixtureDownload(fixtures, workers));
        BrowserGuard guard = new BrowserGuard(requested.getAddress().isLoopbackAddress());
        try {
            String failure = "cannot open the admin port " + NetUtil.toSocketAddressString(requested);
            Channel listener = Loops.listen(
                    loop,
                    new ServerBootstrap(),
                    requested,
                    failure,
                    channel -> channel.pipeline()
                            .addLast(
                                    new IdleStateHandler(0, 0, IDLE_SECONDS),
                                    new HttpServerCodec(),
                                    new RequestHandler(guard, routes)));
            address = new InetSocketAddress(
                    requested.getAddress(), ((InetSocketAddress) listener.localAddress()).getPort());
        } catch (CannotRunException e) {
            close();
            throw e;
        }
        var unused = loop.scheduleAtFixedRate(
                () -> history.tick(Instant.now(), findings.summary().counts()), 0, 1, TimeUnit.SECONDS);
    }

    /** The dashboard's address, such as {@code http://127.0.0.1:8380/}. */
    public String url() {
        return "http://" + NetUtil.toSocketAddressString(address.getAddress().getHostAddress(), address.getPort())
                + "/";
    }

    @Override
    public void close() {
        workers.shutdownNow();
        Loops.stop(loop);
    }
}
