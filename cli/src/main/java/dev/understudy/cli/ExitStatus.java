package dev.understudy.cli;

import dev.understudy.proxy.internal.report.Verdict;

/** The exit statuses that every command shares. */
final class ExitStatus {
    static final int AGREED = 0;
    static final int DIFFERED = 1;
    static final int COULD_NOT_RUN = 2;

    private ExitStatus() {}

    static int of(boolean agreed) {
        return agreed ? AGREED : DIFFERED;
    }

    static int of(Verdict verdict) {
        if (verdict.answer() == Verdict.Answer.DIFFERS) {
            return DIFFERED;
        }
        return verdict.couldNotTell() ? COULD_NOT_RUN : AGREED;
    }
}
