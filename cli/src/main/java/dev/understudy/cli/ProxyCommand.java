package dev.understudy.cli;

import static java.util.Objects.requireNonNull;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.Shutdown;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.core.internal.wire.Endpoint.Credentials;
import dev.understudy.proxy.internal.admin.AdminServer;
import dev.understudy.proxy.internal.capture.CaptureWriter;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.findings.FindingsConfig;
import dev.understudy.proxy.internal.journal.ScriptRegistry;
import dev.understudy.proxy.internal.report.Verdict;
import dev.understudy.proxy.internal.server.ProxyConfig;
import dev.understudy.proxy.internal.server.RecordingProxy;
import dev.understudy.proxy.internal.server.ShadowProxy;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code understudy proxy} */
@Command(
        name = "proxy",
        sortOptions = false,
        description = {
            "Stand in front of the primary, run each command on the shadow too, and compare the replies, until Ctrl-C.",
            "Clients get the primary's replies. Their writes reach the shadow too."
        },
        footer = {
            "",
            "UNDERSTUDY_SHADOW_USER and UNDERSTUDY_SHADOW_PASSWORD in the environment take the place of those in the"
                    + " shadow's URI, and UNDERSTUDY_PRIMARY_USER and UNDERSTUDY_PRIMARY_PASSWORD of the primary's."
                    + " They are the proxy's own logins: clients log in to the primary themselves.",
            "",
            "Exit status: 0 stopped, 2 could not run. With --fail-on-mismatch, also 1 for a difference, and 2 if nothing was"
                    + " conclusive, the shadow was lost for most of the run, or a given --min-conclusive was missed."
        })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ProxyCommand extends Subcommand {

    @Option(
            names = "--primary",
            paramLabel = "T",
            defaultValue = "auto",
            description = "The server that answers clients: " + TargetConverter.FORMS + ". Default: ${DEFAULT-VALUE}.")
    private TargetSpec primarySpec;

    @Option(
            names = "--shadow",
            paramLabel = "T",
            defaultValue = "engine",
            description = "The server under test. Default: ${DEFAULT-VALUE}.")
    private TargetSpec shadowSpec;

    @Option(
            names = "--fail-on-mismatch",
            description = "Exit with status 1 if the servers differed, and 2 if the run could not tell.")
    private boolean failOnMismatch;

    @Mixin
    private final ProxyOptions options = new ProxyOptions();

    @Mixin
    private final VerdictOptions verdictOptions = new VerdictOptions();

    @Mixin
    private final AdminOptions adminOptions = new AdminOptions();

    @Mixin
    private final FindingsOptions findingsOptions = new FindingsOptions();

    @Mixin
    private final CaptureOptions captureOptions = new CaptureOptions();

    @Mixin
    private final ScriptOptions scriptOptions = new ScriptOptions();

    @Mixin
    private final EngineHeapOption engineHeap = new EngineHeapOption();

    @Mixin
    private final TrustOption trust = new TrustOption();

    @Mixin
    private final AnnounceOption announce = new AnnounceOption();

    @Override
    public Integer call() {
        ProxyConfig config = options.config(primarySpec);
        ScriptRegistry scripts = scriptOptions.registry();
        FindingsConfig findingsConfig = findingsOptions.config(verdictOptions);
        TargetSpec primaryToStart = withLogin(trust.applyTo(primarySpec), "UNDERSTUDY_PRIMARY");
        if (captureOptions.isGiven() && !wasGiven("--shadow")) {
            return onlyRecord(config, scripts, primaryToStart);
        }
        TargetSpec shadowToStart = withLogin(trust.applyTo(shadowSpec), "UNDERSTUDY_SHADOW");
        try (Target primary = announce.applyTo(primaryToStart.startApart(engineHeap.settings(false, this::notify)));
                Target shadow = shadowToStart
                        .following(primary.server(), this::notify)
                        .startApart(engineHeap.settings(true, this::notify));
                CaptureWriter capture = captureOptions.open(this::notify);
                Findings findings = Findings.open(findingsConfig, primary.description(), shadow.description());
                ShadowProxy proxy = ShadowProxy.start(
                        config,
                        scripts,
                        capture == null ? entry -> {} : capture::offer,
                        primary,
                        shadow,
                        findings,
                        this::notify);
                AdminServer admin = adminOptions.serve(findings, proxy::compareDatasets)) {
            CompletableFuture<Integer> status = new CompletableFuture<>();
            try (var unused = Shutdown.finishWith(() -> finish(proxy, capture, findings, status))) {
                print("Primary    " + primary.description() + "\nShadow     " + shadow.description() + "\nDashboard  "
                        + admin.url() + "\nListening  " + config.uri(proxy.port()));
                return status.join();
            }
        }
    }

    private int onlyRecord(ProxyConfig config, ScriptRegistry scripts, TargetSpec primaryToStart) {
        for (String flag : List.of("--fail-on-mismatch", "--report", "--log", "--redact", "--sample", "--admin-port")) {
            if (wasGiven(flag)) {
                throw new CannotRunException(flag + " has no effect on a capture. To compare as well, give --shadow");
            }
        }
        try (Target primary = announce.applyTo(primaryToStart.startApart(engineHeap.settings(false, this::notify)));
                CaptureWriter capture = requireNonNull(captureOptions.open(this::notify));
                RecordingProxy proxy = RecordingProxy.start(config, scripts, capture::offer, primary, this::notify)) {
            CompletableFuture<Integer> status = new CompletableFuture<>();
            try (var unused = Shutdown.finishWith(() -> {
                proxy.close();
                finish(capture);
                status.complete(ExitStatus.AGREED);
                return status.join();
            })) {
                print("Primary    " + primary.description() + "\nListening  " + config.uri(proxy.port()));
                return status.join();
            }
        }
    }

    private void finish(CaptureWriter capture) {
        capture.close();
        print("\n" + capture.summary());
    }

    private int finish(
            ShadowProxy proxy, @Nullable CaptureWriter capture, Findings findings, CompletableFuture<Integer> status) {
        proxy.close();
        if (capture != null) {
            finish(capture);
        }
        findings.close();
        try {
            Verdict verdict = verdictOptions.conclude(findings, this::print);
            status.complete(failOnMismatch ? ExitStatus.of(verdict) : ExitStatus.AGREED);
        } catch (CannotRunException reportNotWritten) {
            notify("understudy: " + reportNotWritten.getMessage());
            status.complete(ExitStatus.COULD_NOT_RUN);
        }
        return status.join();
    }

    private static TargetSpec withLogin(TargetSpec target, String prefix) {
        String user = System.getenv().getOrDefault(prefix + "_USER", "");
        String password = System.getenv().getOrDefault(prefix + "_PASSWORD", "");
        if (password.isEmpty() && !user.isEmpty()) {
            throw new CannotRunException(prefix + "_USER is set, and " + prefix + "_PASSWORD is not");
        }
        return password.isEmpty() ? target : target.withLogin(new Credentials(user.isEmpty() ? null : user, password));
    }
}
