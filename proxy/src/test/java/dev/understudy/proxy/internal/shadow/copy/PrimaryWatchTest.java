package dev.understudy.proxy.internal.shadow.copy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.reply.Info;
import dev.understudy.proxy.internal.journal.Overlap;
import dev.understudy.proxy.internal.journal.Probes;
import dev.understudy.proxy.internal.shadow.trust.KeyTrust;
import dev.understudy.resp.Reply;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class PrimaryWatchTest {
    private final Deque<Consumer<Probes.Answer>> asked = new ArrayDeque<>();
    private final Deque<Runnable> later = new ArrayDeque<>();
    private final List<Reason> doubts = new ArrayList<>();
    private final PrimaryWatch watch = new PrimaryWatch(
            (database, commands, keys, then) -> asked.add(then),
            Runnable::run,
            later::add,
            new KeyTrust(KeyTrust.MAX_SLOTS),
            Info.of(info("old")));

    @Test
    void aRestartExcusesWhatWasJudgedBeforeItWasKnownAndNothingLater() {
        assertThat(explain("new")).isEqualTo(Reason.SUSPECT_KEY);
        assertThat(explain("new")).isEqualTo(Reason.NONE);
    }

    @Test
    void aFailoverExcusesNoLaterFaultThoughTheNewPrimaryDidNotAnswerAtFirst() {
        watch.failedOver();
        answer();

        assertThat(explain("new")).isEqualTo(Reason.NONE);
    }

    @Test
    void theNewPrimaryIsAskedUntilItAnswersSoThatItsOwnRestartIsSeen() {
        watch.failedOver();
        answer();
        later.remove().run();
        answer(info("new"));
        later.remove().run();

        assertThat(asked).isEmpty();
        assertThat(explain("newer")).isEqualTo(Reason.SUSPECT_KEY);
    }

    @Test
    void aFailoverExcusesWhatWasWaitingAndTheOldPrimarysAnswerIsDropped() {
        watch.check(doubts::add);
        watch.check(doubts::add);
        watch.failedOver();
        answer(info("old"));
        answer(info("new"));

        assertThat(doubts).containsExactly(Reason.SUSPECT_KEY, Reason.SUSPECT_KEY);
        assertThat(explain("new")).isEqualTo(Reason.NONE);
    }

    private Reason explain(String runId) {
        watch.check(doubts::add);
        answer(info(runId));
        return doubts.remove(doubts.size() - 1);
    }

    private void answer(Reply... replies) {
        asked.remove().accept(new Probes.Answer(List.of(replies), 0, Overlap.NONE));
    }

    private static Reply info(String runId) {
        return Reply.bulk("run_id:" + runId + "\r\nevicted_keys:0\r\n");
    }
}
