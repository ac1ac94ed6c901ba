package dev.understudy.cli;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.core.internal.target.TlsFiles;
import dev.understudy.proxy.internal.server.ProxyConfig;
import dev.understudy.proxy.internal.shadow.ShadowSide;
import dev.understudy.proxy.internal.shadow.copy.BackgroundPass;
import dev.understudy.proxy.internal.shadow.trust.KeySample;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of {@code proxy} that shape its data path. */
final class ProxyOptions {
    static final int MAX_PORT = 65_535;
    private static final int HOUR_MILLIS = 3_600_000;

    /** The values of {@code --relay}. */
    enum RelayKind {
        DIRECT,
        ORDERED;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    @Option(
            names = "--relay",
            paramLabel = "HOW",
            description =
                    "direct passes each client's bytes on as they come, and is the default for a primary of yours."
                            + " ordered shares connections and lets commands wait, so that hot keys are conclusive too.")
    private @Nullable RelayKind relay;

    @Option(
            names = "--port",
            paramLabel = "PORT",
            description = "The port for clients, or 0 for a free one. Default: ${DEFAULT-VALUE}.")
    private int port = 6380;

    @Option(names = "--bind", paramLabel = "ADDRESS", description = "The address to listen on. Default: loopback.")
    private InetAddress bind = InetAddress.getLoopbackAddress();

    @Option(names = "--tls-cert", paramLabel = "FILE", description = "Speak TLS to clients, with this PEM chain.")
    private @Nullable Path certificates;

    @Option(names = "--tls-key", paramLabel = "FILE", description = "The certificate's key, as unencrypted PKCS#8 PEM.")
    private @Nullable Path key;

    @Option(
            names = "--tls-client-ca",
            paramLabel = "FILE",
            description = "Demand of each client a certificate signed by an authority in this PEM file.")
    private @Nullable Path clientAuthorities;

    @Option(
            names = "--sample",
            paramLabel = "SHARE",
            description = "Mirror only this share of the keys, such as 0.1. Default: 1.")
    private double share = 1;

    @Option(
            names = "--copy-rate",
            paramLabel = "N",
            description = "Copy at most this many suspect keys a second to the shadow, a large key counting once for"
                    + " each 4 KiB; 0 switches copying off. Default: ${DEFAULT-VALUE}.")
    private int copyRate = ProxyConfig.DEFAULT_COPY_RATE;

    @Option(
            names = "--copy-max-kb",
            paramLabel = "N",
            description = "Copy no key larger than this many KiB. Default: ${DEFAULT-VALUE}.")
    private int copyKilobytes = ProxyConfig.DEFAULT_COPY_KILOBYTES;

    @Option(
            names = "--copy-all",
            description =
                    "Also go through all the keys in the background, within --copy-rate, to fill or verify the shadow.")
    private boolean copyAll;

    @Option(
            names = "--overwrite-shadow",
            description =
                    "Let copying overwrite and delete keys and function libraries on a shadow that already holds data.")
    private boolean overwrite;

    @Option(
            names = "--queue-mb",
            paramLabel = "N",
            description =
                    "The memory budget in MiB for all traffic that the proxy holds. What does not fit is not compared. Default: ${DEFAULT-VALUE}.")
    private int queueMegabytes = ProxyConfig.DEFAULT_QUEUE_MEGABYTES;

    @Option(
            names = "--shadow-timeout-ms",
            paramLabel = "TIME",
            converter = TimeConverter.Millis.class,
            description = "Reconnect to a shadow that is silent for this long, in milliseconds or such as 5s. Default: "
                    + ProxyConfig.DEFAULT_SHADOW_TIMEOUT_MILLIS + ".")
    private Duration shadowTimeout = Duration.ofMillis(ProxyConfig.DEFAULT_SHADOW_TIMEOUT_MILLIS);

    @Option(
            names = "--order-wait-ms",
            paramLabel = "TIME",
            converter = TimeConverter.Millis.class,
            description =
                    "In the ordered relay, let a command wait this long for the primary to answer a conflicting one on another"
                            + " connection, so that their order is known; with 0 they race. Default: "
                            + ProxyConfig.DEFAULT_ORDER_WAIT_MILLIS + ".")
    private @Nullable Duration orderWait;

    @Option(
            names = "--shared-shadow",
            description = "Other proxies use the same primary and shadow: report a difference only if it shows again"
                    + " apart from their writes. Give it to each of them.")
    private boolean shared;

    ProxyConfig config(TargetSpec primary) {
        if (!(share > 0 && share <= 1)) {
            throw new CannotRunException("--sample must be above 0 and at most 1, not " + share);
        }
        if ((certificates == null) != (key == null)) {
            throw new CannotRunException("--tls-cert and --tls-key go together");
        }
        if (copyAll && copyRate == 0) {
            throw new CannotRunException("--copy-all needs a --copy-rate above 0");
        }
        if (clientAuthorities != null && certificates == null) {
            throw new CannotRunException("--tls-client-ca needs --tls-cert and --tls-key");
        }
        // The queue is in the heap, and so is all that clients depend on.
        long halfTheHeap = Runtime.getRuntime().maxMemory() >> 21;
        long queueBytes = within("--queue-mb (half the heap at most)", queueMegabytes, 1, halfTheHeap) << 20;
        return new ProxyConfig(
                new InetSocketAddress(bind, (int) within("--port", port, 0, MAX_PORT)),
                certificates == null ? null : new TlsFiles(clientAuthorities, certificates, key).forServer(),
                queueBytes,
                orderWait(primary),
                new ShadowSide.Settings(
                        new KeySample(share),
                        (int) within("--copy-rate", copyRate, 0, Integer.MAX_VALUE),
                        within("--copy-max-kb (the queue's size at most)", copyKilobytes, 1, queueBytes >> 10) << 10,
                        Duration.ofMillis(within("--shadow-timeout-ms", shadowTimeout.toMillis(), 1, HOUR_MILLIS)),
                        shared,
                        overwrite,
                        copyAll
                                ? BackgroundPass.Work.COPY
                                : copyRate > 0 ? BackgroundPass.Work.LIST : BackgroundPass.Work.NONE,
                        Duration.ofSeconds(1)));
    }

    /** Null for the direct relay. */
    private @Nullable Duration orderWait(TargetSpec primary) {
        long millis = orderWait == null
                ? ProxyConfig.DEFAULT_ORDER_WAIT_MILLIS
                : within("--order-wait-ms", orderWait.toMillis(), 0, HOUR_MILLIS);
        boolean asksToWait = orderWait != null && millis > 0;
        if (relay == RelayKind.DIRECT && asksToWait) {
            throw new CannotRunException(
                    "nothing waits in --relay direct: leave out --order-wait-ms, or give --relay ordered");
        }
        boolean ordered = relay == null ? asksToWait || !primary.isUri() : relay == RelayKind.ORDERED;
        return ordered ? Duration.ofMillis(millis) : null;
    }

    static long within(String flag, long value, long least, long most) {
        if (value < least || value > most) {
            throw new CannotRunException(flag + " must be from " + least + " to " + most + ", not " + value);
        }
        return value;
    }
}
