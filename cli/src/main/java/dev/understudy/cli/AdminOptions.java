package dev.understudy.cli;

import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.proxy.internal.admin.AdminServer;
import dev.understudy.proxy.internal.findings.DatasetReport;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.spec.internal.reduce.MismatchFixture;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.Callable;
import picocli.CommandLine.Option;

/** The flags of {@code proxy} that place its admin port. */
final class AdminOptions {
    @Option(
            names = "--admin-port",
            paramLabel = "PORT",
            description =
                    "The port of the dashboard, the API and the metrics; 0 picks a free one. Default: ${DEFAULT-VALUE}.")
    private int adminPort = 8380;

    @Option(
            names = "--admin-bind",
            paramLabel = "ADDRESS",
            description =
                    "The address of the admin port, which shows data and asks for no password. Default: loopback.")
    private InetAddress adminAddress = InetAddress.getLoopbackAddress();

    AdminServer serve(Findings findings, Callable<DatasetReport> datasets) {
        ProxyOptions.within("--admin-port", adminPort, 0, ProxyOptions.MAX_PORT);
        return new AdminServer(
                new InetSocketAddress(adminAddress, adminPort),
                findings,
                datasets,
                finding -> MismatchFixture.record(finding, TargetSpec.parse("auto")));
    }
}
