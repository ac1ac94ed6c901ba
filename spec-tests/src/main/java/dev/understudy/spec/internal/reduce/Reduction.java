package dev.understudy.spec.internal.reduce;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.log.Finding;
import dev.understudy.core.internal.log.LogReader;
import dev.understudy.core.internal.log.Mismatch;
import dev.understudy.core.internal.target.Target;
import dev.understudy.spec.internal.fixture.Printable;
import dev.understudy.spec.internal.fuzz.Reproducer;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** Plays every record of some mismatch logs again, and accounts for each: reproduced, not reproduced or damaged. */
public final class Reduction {
    private final Reproducer reproducer;
    private final Replays replays;
    private final UnusedLines unreproduced = new UnusedLines();
    private final UnusedLines damaged = new UnusedLines();
    private long reproduced;

    private Reduction(Reproducer reproducer) {
        this.reproducer = reproducer;
        this.replays = new Replays(reproducer.catalog());
    }

    /**
     * Writes a fixture for each distinct fault, and prints a report. It erases both servers, so the caller checks
     * first that it may.
     *
     * @return whether any record reproduced
     */
    public static boolean run(List<Path> logs, Target target, Target reference, Path folder, PrintWriter out) {
        out.println(Printable.of("Target:    " + target.description()));
        out.println(Printable.of("Reference: " + reference.description()));
        out.flush();
        try (Reproducer reproducer = new Reproducer(target, reference, folder, "understudy reduce", out)) {
            Reduction reduction = new Reduction(reproducer);
            logs.forEach(reduction::read);
            reduction.print(out);
            if (reduction.reproduced + reduction.unreproduced.count() == 0 && reduction.damaged.count() > 0) {
                throw new CannotRunException("no record could be read");
            }
            return reduction.reproduced > 0;
        } catch (IOException e) {
            throw new CannotRunException("a server failed: " + e.getMessage(), e);
        }
    }

    private void read(Path log) {
        LogReader.read(log, new LogReader.Listener() {
            @Override
            public void found(long line, Finding finding) {
                replay(log, line, finding);
            }

            @Override
            public void damaged(long line, String why) {
                damaged.add(log, line, why);
            }
        });
    }

    private void replay(Path log, long line, Finding finding) {
        Mismatch mismatch = finding.mismatch();
        String objection = replays.objection(mismatch).orElse(null);
        try {
            // A key that lacks its deadline differs in expiry, but the PTTL that shows it differs in value.
            String kind = mismatch.name().equals(Mismatch.STORED_DATA) ? null : mismatch.kind();
            String why = objection == null
                    ? reproducer.reproduce(mismatch.protocol(), replays.of(mismatch), kind)
                    : "not replayed, since " + objection;
            if (why == null) {
                reproduced++;
            } else {
                unreproduced.add(log, line, describe(finding, why));
            }
        } catch (IOException e) {
            throw new CannotRunException(log + ":" + line + ": a server failed on this record: " + e.getMessage(), e);
        }
    }

    private static String describe(Finding finding, String why) {
        return finding.mismatch().name() + " " + finding.mismatch().kind() + ": " + why
                + (finding.truncated() ? "; the record is truncated" : "")
                + (finding.redacted() ? "; the record is redacted" : "");
    }

    private void print(PrintWriter out) {
        unreproduced.print("Did not reproduce:", out);
        damaged.print("Could not be read:", out);
        out.printf(
                Locale.ROOT,
                "%nRecords: %,d reproduced, %,d did not, %,d damaged. Fixtures written: %,d%n",
                reproduced,
                unreproduced.count(),
                damaged.count(),
                reproducer.fixturesWritten());
        if (reproduced == 0 && unreproduced.count() > 0) {
            out.println("Is --target the same kind of server as the proxy's shadow was?");
        }
        out.flush();
    }
}
