package dev.understudy.cli;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.Shutdown;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.core.internal.wire.Endpoint.Credentials;
import dev.understudy.proxy.internal.admin.AdminServer;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.findings.FindingsConfig;
import dev.understudy.proxy.internal.journal.ScriptRegistry;
import dev.understudy.proxy.internal.report.Verdict;
import dev.understudy.proxy.internal.server.ProxyConfig;
import dev.understudy.proxy.internal.server.ShadowProxy;
import java.io.PrintWriter;
import java.util.concurrent.CompletableFuture;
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
    private final FindingsOptions findingsOptions = new FindingsOptions();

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
        TargetSpec shadowToStart = withLogin(trust.applyTo(shadowSpec), "UNDERSTUDY_SHADOW");
        try (Target primary = announce.applyTo(primaryToStart.startApart(engineHeap.settings(false, this::notify)));
                Target shadow = shadowToStart
                        .following(primary.server(), this::notify)
                        .startApart(engineHeap.settings(true, this::notify));
                Findings findings = Findings.open(findingsConfig, primary.description(), shadow.description());
                ShadowProxy proxy = ShadowProxy.start(config, scripts, primary, shadow, findings, this::notify);
                AdminServer admin = findingsOptions.serve(findings, proxy::compareDatasets)) {
            CompletableFuture<Integer> status = new CompletableFuture<>();
            try (var unused = Shutdown.finishWith(() -> finish(proxy, findings, status))) {
                print("Primary    " + primary.description() + "\nShadow     " + shadow.description() + "\nDashboard  "
                        + admin.url() + "\nListening  " + config.uri(proxy.port()));
                return status.join();
            }
        }
    }

    private int finish(ShadowProxy proxy, Findings findings, CompletableFuture<Integer> status) {
        proxy.close();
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

    private void print(String text) {
        PrintWriter out = out();
        out.println(text);
        out.flush();
    }

    private void notify(String notice) {
        PrintWriter err = err();
        err.println(notice);
        err.flush();
    }
}
