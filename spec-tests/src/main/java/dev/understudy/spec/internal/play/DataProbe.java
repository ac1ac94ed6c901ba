package dev.understudy.spec.internal.play;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.dataset.DatasetComparison;
import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.expect.Excerpt;
import dev.understudy.spec.internal.fixture.Expected;
import dev.understudy.spec.internal.fixture.Step;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/** Reads what a case leaves on one target and on the reference. What the probe cannot read is no fault of the case. */
public final class DataProbe {
    private static final List<String> STREAM =
            List.of("XADD probe 1-1 f v", "XGROUP CREATE probe g 0", "XREADGROUP GROUP g c STREAMS probe >");

    private final Player reference;
    private final Player target;
    private final Consumer<String> notes;
    private boolean readsStreams = true;
    private boolean toldOfRefusal;

    public DataProbe(Player reference, Player target, Consumer<String> notes) {
        this.reference = reference;
        this.target = target;
        this.notes = notes;
    }

    /** A stream is read with XINFO STREAM FULL, which few servers have right. One sample shows whether this one does. */
    public void calibrate(Duration timeout) {
        if (!canRead()) {
            return;
        }
        List<Step> steps = STREAM.stream()
                .map(line -> Step.run(line).expecting(new Expected.Any(Expected.ReplyType.REPLY)))
                .toList();
        reference.play(steps, Protocol.RESP2);
        target.play(steps, Protocol.RESP2);
        readsStreams = differences(timeout).isEmpty();
        target.finish();
        if (!readsStreams) {
            notes.accept(
                    "shows a stream otherwise than the reference, so the streams that a case leaves are not compared");
        }
    }

    public List<DatasetComparison.Finding> differences(Duration lag) {
        if (!canRead() || target.trouble() != null) {
            return List.of();
        }
        try {
            return new DatasetComparison(
                            reference.control().open(),
                            target.control().open(),
                            target.abilities().dropsConnections())
                    .differences(lag).stream()
                            .filter(finding -> readsStreams
                                    || !finding.expected().type().equals("stream")
                                    || !finding.actual().type().equals("stream"))
                            .toList();
        } catch (IOException e) {
            reference.control().close();
            target.control().close();
            if (e instanceof SocketTimeoutException) {
                target.reportHang(e);
            } else if (!toldOfRefusal && isAlive()) {
                toldOfRefusal = true;
                notes.accept("does not always let its data be read, and it is then not compared: "
                        + Excerpt.clip(String.valueOf(e.getMessage())));
            }
            return List.of();
        }
    }

    /** A server that has died is reported as that. */
    private boolean isAlive() {
        try {
            target.control().call(Commands.PING);
            return true;
        } catch (IOException gone) {
            return false;
        }
    }

    private boolean canRead() {
        return reference.abilities().lackedForData() == null
                && target.abilities().lackedForData() == null;
    }
}
