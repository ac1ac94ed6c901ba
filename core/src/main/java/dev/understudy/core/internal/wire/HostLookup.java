package dev.understudy.core.internal.wire;

import io.netty.util.NetUtil;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.security.Security;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;

/** Finds a host's address on a thread of its own, since a slow name server would stall every client of an event loop. */
public final class HostLookup {
    static final HostLookup SYSTEM = new HostLookup(InetAddress::getByName);

    private static final Executor THREADS =
            Executors.newCachedThreadPool(new DefaultThreadFactory("understudy-lookup", true));

    /** It may block. */
    interface NameService {
        InetAddress find(String host) throws UnknownHostException;
    }

    private final NameService names;

    /** A thousand clients that connect at once wait for one lookup, on one thread. */
    private final Map<String, CompletableFuture<InetAddress>> running = new ConcurrentHashMap<>();

    HostLookup(NameService names) {
        this.names = names;
    }

    /**
     * Makes the JVM keep each answer for one second, not 30, so that a name which moves in a failover is followed. It
     * holds for the whole JVM, and only if it comes before the first lookup, so it is for {@code main} to call.
     */
    public static void followMovingNames() {
        Security.setProperty("networkaddress.cache.ttl", System.getProperty("sun.net.inetaddr.ttl", "1"));
        Security.setProperty(
                "networkaddress.cache.negative.ttl", System.getProperty("sun.net.inetaddr.negative.ttl", "1"));
    }

    /** The future is the caller's own. It is complete already if the host is an IP address. */
    CompletableFuture<InetAddress> find(String host) {
        InetAddress literal = host.contains("%") ? null : NetUtil.createInetAddressFromIpAddressString(host);
        if (literal != null) {
            return CompletableFuture.completedFuture(literal);
        }
        CompletableFuture<InetAddress> shared = running.computeIfAbsent(host, this::start);
        return shared.whenComplete((address, failure) -> running.remove(host, shared))
                .copy();
    }

    private CompletableFuture<InetAddress> start(String host) {
        return CompletableFuture.supplyAsync(
                () -> {
                    try {
                        return names.find(host);
                    } catch (UnknownHostException e) {
                        throw new CompletionException(e);
                    }
                },
                THREADS);
    }
}
