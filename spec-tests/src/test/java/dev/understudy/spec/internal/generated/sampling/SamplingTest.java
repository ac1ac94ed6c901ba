package dev.understudy.spec.internal.generated.sampling;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.FaultyServer.Fault;
import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.check.Failure;
import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.check.Timing;
import dev.understudy.spec.internal.generated.Trials;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Planted faults. That right servers pass is shown by the run of the packed suite. */
class SamplingTest {
    private static final List<GeneratedCase> CASES =
            Stream.concat(ScanCases.all().stream(), ChanceCases.all().stream()).toList();

    /** Its cursor is a position among the sorted keys. */
    private static final Fault BY_POSITION = (command, redis) -> {
        if (!Arguments.is(command, 0, "scan")) {
            return redis.call(command);
        }
        List<Reply> keys = Fields.elements(redis.call("KEYS", "*")).stream()
                .sorted(Comparator.comparing(Fields::text))
                .toList();
        int from = (int) Math.min(Arguments.integer(command, 1, 0), keys.size());
        int to = Math.min(from + 10, keys.size());
        return Reply.array(Reply.bulk(to == keys.size() ? "0" : "" + to), new Reply.Array(keys.subList(from, to)));
    };

    @Test
    void aCursorThatIsAPositionFailsOnlyWhenKeysGo() throws IOException {
        assertThat(Trials.run(CASES, "scan/scan", "returns every element with a COUNT of 1 or 2", BY_POSITION)
                        .status())
                .isEqualTo(CaseResult.Status.PASSED);
        assertThat(failure("scan/scan", "misses nothing while what it returned is deleted", BY_POSITION)
                        .sides()
                        .target())
                .contains("never came");
    }

    @Test
    void aScanThatNeverEndsFails() throws IOException {
        Fault endless = changing("sscan", reply -> Reply.array(Reply.bulk("7"), Reply.array()));

        assertThat(failure("scan/sscan", "ends though everything is deleted", endless)
                        .sides()
                        .expected())
                .isEqualTo("the scan ends");
    }

    @Test
    void aFilterThatIsIgnoredFails() throws IOException {
        Fault unfiltered = (command, redis) ->
                Arguments.is(command, 0, "scan") ? redis.call(command[0], command[1]) : redis.call(command);

        assertThat(failure("scan/scan", "returns every key of a TYPE", unfiltered)
                        .sides()
                        .expected())
                .isEqualTo("only elements that pass the filter");
    }

    @Test
    void aKeyThatHasExpiredFailsAsAMatterOfDeadlines() throws IOException {
        Fault keeping =
                (command, redis) -> Arguments.is(command, 0, "pexpire") ? Reply.integer(1) : redis.call(command);
        assertThat(Trials.run(CASES, "scan/scan", "returns every element with a COUNT of 1 or 2", keeping)
                        .failures())
                .extracting(Failure::timing)
                .containsOnly(Timing.DEADLINES);
    }

    @Test
    void aScoreMayHaveOtherDigitsButNotAnotherValue() throws IOException {
        for (String tail : List.of(".0", ".01")) {
            Fault longer = changing(
                    "zscan",
                    reply -> Reply.array(
                            Fields.get(reply, 0),
                            new Reply.Array(Fields.groups(Fields.elements(Fields.get(reply, 1)), 2).stream()
                                    .flatMap(
                                            pair -> Stream.of(pair.get(0), Reply.bulk(Fields.text(pair.get(1)) + tail)))
                                    .toList())));
            assertThat(Trials.run(CASES, "scan/zscan", "returns every element with a COUNT of 1 or 2", longer)
                            .status())
                    .isEqualTo(tail.equals(".0") ? CaseResult.Status.PASSED : CaseResult.Status.FAILED);
        }
    }

    @Test
    void aWrongValueFails() throws IOException {
        Fault wrong =
                changing("hscan", reply -> Reply.array(Reply.bulk("0"), Reply.array(Reply.bulk("1"), Reply.bulk("x"))));

        assertThat(failure("scan/hscan", "returns every element", wrong).sides().target())
                .isEqualTo("1 with x");
    }

    @Test
    void aRefusedCommandIsNamedWithItsError() throws IOException {
        Failure failure =
                failure("scan/zscan", "returns every element", changing("zrem", reply -> new Reply.Err("ERR no")));

        assertThat(failure.step()).isEqualTo("ZREM k -2");
        assertThat(failure.sides().target()).isEqualTo("(error) ERR no");
    }

    @Test
    void aMemberThatIsNeverPickedFails() throws IOException {
        Fault biased =
                (command, redis) -> Arguments.is(command, 0, "srandmember") ? Reply.bulk("3") : redis.call(command);

        assertThat(failure("chance/srandmember", "reaches every element", biased)
                        .sides()
                        .target())
                .isEqualTo("7 never came, such as 0, 1, 2, 4, 5");
    }

    @Test
    void aRepeatUnderAPositiveCountFails() throws IOException {
        Fault repeating = changing(
                "hrandfield",
                reply -> Fields.elements(reply).size() == 7
                        ? new Reply.Array(
                                Stream.generate(() -> Reply.bulk("3")).limit(7).toList())
                        : reply);

        assertThat(failure("chance/hrandfield", "with a count reaches every member, and repeats none", repeating)
                        .sides()
                        .expected())
                .isEqualTo("no member twice");
    }

    @Test
    void aPopThatRemovesNothingFails() throws IOException {
        Fault keeping = (command, redis) ->
                Arguments.is(command, 0, "spop") ? redis.call("SRANDMEMBER", "k") : redis.call(command);

        assertThat(failure("chance/spop", "reaches every element", keeping)
                        .sides()
                        .target())
                .isEqualTo("0 could be added again");
    }

    @Test
    void anEstimateThatIsATenthTooHighFails() throws IOException {
        Fault high = changing("pfcount", reply -> Reply.integer(Fields.integer(reply, 0) * 11 / 10));

        assertThat(failure("chance/pfcount", "stays within its error on many elements", high)
                        .sides()
                        .expected())
                .isEqualTo("PFCOUNT a within 6% of 1000");
    }

    private static Fault changing(String name, UnaryOperator<Reply> change) {
        return (command, redis) ->
                Arguments.is(command, 0, name) ? change.apply(redis.call(command)) : redis.call(command);
    }

    private static Failure failure(String subject, String name, Fault fault) throws IOException {
        Failure failure = Trials.run(CASES, subject, name, fault).failures().get(0);
        assertThat(failure.verdict()).isEqualTo(Failure.Verdict.TARGET_DIFFERS);
        return failure;
    }
}
