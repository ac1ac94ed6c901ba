package dev.understudy.spec.internal.recorder;

import dev.understudy.core.internal.target.ServerInfo;
import dev.understudy.spec.internal.expect.Excerpt;
import dev.understudy.spec.internal.fixture.Case;
import dev.understudy.spec.internal.fixture.Expected;
import dev.understudy.spec.internal.fixture.FixtureWriter;
import dev.understudy.spec.internal.fixture.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** What an update does to one file, in words. */
final class Changes {
    private final ServerInfo reference;
    private final List<String> details = new ArrayList<>();
    private int filled;
    private int corrected;
    private int gated;

    Changes(ServerInfo reference) {
        this.reference = reference;
    }

    void add(Case before, Case after) {
        if (!before.requires().equals(after.requires())) {
            details.add("  '" + Excerpt.clip(after.name()) + "' now requires "
                    + after.requires().get(0) + ", since its new steps were recorded there");
        }
        for (int i = 0; i < before.steps().size(); i++) {
            add(before.steps().get(i), after.steps().get(i));
        }
    }

    String counts() {
        return filled + " filled in, " + corrected + " corrected"
                + (gated == 0
                        ? ""
                        : ", " + gated + " gated for " + reference.imitated().displayName());
    }

    List<String> details() {
        return details;
    }

    private void add(Step before, Step after) {
        Expected old = before.expectedOf(reference);
        Expected now = after.expectedOf(reference);
        if (before.isUnrecorded() && now != null) {
            filled++;
            if (NewErrors.holdsError(now)) {
                details.add("  " + Excerpt.describe(after.action()) + "  now expects an error: {"
                        + Excerpt.clip(FixtureWriter.inline(now)) + "}");
            }
        } else if (old != null && now != null && !old.equals(now)) {
            if (Objects.equals(before.expected(), after.expected())) {
                gated++;
            } else {
                corrected++;
            }
            details.add("  " + Excerpt.describe(after.action()) + "  was {" + Excerpt.clip(FixtureWriter.inline(old))
                    + "}, now {" + Excerpt.clip(FixtureWriter.inline(now)) + "}");
        }
    }
}
