package dev.understudy.proxy.internal.admin;

import dev.understudy.proxy.internal.findings.DatasetReport;
import dev.understudy.proxy.internal.report.ApiJson;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.Callable;
import java.util.concurrent.Executor;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** The comparison of the two datasets: at most one runs, and the latest result is kept. */
final class DatasetJob {
    private static final String RUNNING = "running";

    private final Callable<DatasetReport> comparison;
    private final Executor worker;
    private volatile ObjectNode status = status("idle");

    DatasetJob(Callable<DatasetReport> comparison, Executor worker) {
        this.comparison = comparison;
        this.worker = worker;
    }

    /** Starts a comparison unless one is running. Only the admin port's own thread calls this. */
    ObjectNode start() {
        ObjectNode current = status;
        if (!current.path("state").asString().equals(RUNNING)) {
            current = status(RUNNING);
            status = current;
            worker.execute(() -> status = compare());
        }
        return current;
    }

    ObjectNode status() {
        return status;
    }

    private static ObjectNode status(String state) {
        return JsonNodeFactory.instance
                .objectNode()
                .put("state", state)
                .put("since", Instant.now().truncatedTo(ChronoUnit.MILLIS).toString());
    }

    private ObjectNode compare() {
        try {
            DatasetReport report = comparison.call();
            return ApiJson.putDataset(status("done"), report);
        } catch (Exception e) {
            return status("failed").put("error", Responses.describe(e));
        }
    }
}
