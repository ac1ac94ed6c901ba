package dev.understudy.proxy.internal.shadow.copy;

import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.core.internal.dataset.KeyState;
import dev.understudy.core.internal.log.Mismatch;
import dev.understudy.proxy.internal.findings.DatasetReport;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.findings.InitialData;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.proxy.internal.shadow.trust.WriteHistory;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import java.util.List;
import java.util.Objects;

/** Reports what is found by comparing the data of keys, as opposed to the replies to commands. */
public final class DataFindings {

    private final Findings findings;
    private final WriteHistory history;
    private final KeyComparison.Confirmation confirmation;

    public DataFindings(Findings findings, WriteHistory history, KeyComparison.Confirmation confirmation) {
        this.findings = findings;
        this.history = history;
        this.confirmation = confirmation;
    }

    /** Counts a key that matches, if it is one of those that the shadow started with. */
    void matched(KeyComparison.Result result) {
        if (result.status().isUnverified() && result.shadow().exists()) {
            findings.setInitialData(soFar().plusEqual());
        }
    }

    void differedFromTheStart(Key key, Difference difference) {
        if (!findings.config().ignore().cover(key.name(), difference.kind().label())) {
            findings.setInitialData(soFar().plus(
                            new DatasetReport.DifferingKey(key.database(), key.name(), difference.detail()),
                            difference.kind() == Kind.MISSING_KEY));
        }
    }

    /** A key that was in step differs. It is reported as a mismatch of the read that shows it, with its writes. */
    void diverged(KeyComparison.Result result, Difference difference) {
        Snapshots.Snapshot primary = result.primary();
        String type = primary.state().type();
        int shown = readThatShows(result, difference);
        diverged(
                result.key(),
                type,
                Snapshots.reads(result.key(), type, primary.fields()).get(shown),
                primary.replies().get(shown),
                result.shadowReplies().get(shown),
                difference);
    }

    void diverged(Key key, String type, byte[][] read, Reply primary, Reply shadow, Difference difference) {
        Mismatch mismatch = new Mismatch(
                Mismatch.STORED_DATA,
                read,
                List.of(),
                key.database(),
                Protocol.RESP2,
                List.of(key.name()),
                difference.kind().label(),
                difference.detail() + ", in what the key's last writes stored",
                primary,
                shadow,
                history.trace(List.of(key), history.position()).commands(),
                List.of());
        confirmation.confirm(key, type, difference, confirmed -> {
            if (confirmed != null) {
                findings.received(1);
                findings.mismatched(mismatch);
            }
        });
    }

    /** Of {@link Snapshots#reads}: those of the type, the content, the key's deadline and its fields' deadlines. */
    private static int readThatShows(KeyComparison.Result result, Difference difference) {
        KeyState expected = result.primary().state();
        if (difference.kind() == Kind.EXPIRY) {
            return expected.ttlMillis() < 0 && result.shadow().ttlMillis() < 0 ? 3 : 2;
        }
        return expected.type().equals(result.shadow().type()) ? 1 : 0;
    }

    private InitialData soFar() {
        return Objects.requireNonNullElse(findings.initialData(), InitialData.UNSEEN);
    }
}
