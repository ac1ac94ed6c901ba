package dev.understudy.spec.internal.recorder;

import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.expect.Answer;
import dev.understudy.spec.internal.expect.Expectations;
import dev.understudy.spec.internal.fixture.Expected;
import dev.understudy.spec.internal.fixture.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** States in one expectation what all the answers to a step have in common, in both protocols where it can. */
record CommonExpectation(UnaryOperator<Expected> loosen) {

    static boolean covers(Expected expected, List<Answer> answers) {
        return answers.stream().allMatch(answer -> Expectations.accepts(expected, answer));
    }

    Expected of(Step step, List<Answer> answers) {
        Map<Protocol, List<Answer>> byProtocol = answers.stream().collect(Collectors.groupingBy(Answer::protocol));
        List<Answer> resp2 = byProtocol.get(Protocol.RESP2);
        List<Answer> resp3 = byProtocol.get(Protocol.RESP3);
        if (resp2 == null || resp3 == null) {
            return inOneProtocol(step, answers, answers.get(0));
        }
        Expected rich = inOneProtocol(step, resp3, resp2.get(0));
        if (covers(rich, resp2)) {
            return rich;
        }
        Expected plain = inOneProtocol(step, resp2, resp2.get(0));
        // What varied in one protocol may have stayed the same in the other by luck.
        return covers(plain, resp3) ? plain : new Expected.ByProtocol(plain, rich);
    }

    private Expected inOneProtocol(Step step, List<Answer> answers, Answer twin) {
        if (answers.stream()
                        .map(answer ->
                                repliesOf(answer).size() + answer.getClass().getName())
                        .distinct()
                        .count()
                > 1) {
            throw new UnrecordableException(
                    step, "the reference answers differently from run to run, and not only in content");
        }
        if (!(answers.get(0) instanceof Answer.Replied first)) {
            return answers.get(0) instanceof Answer.Blocked ? Expected.Event.BLOCKS : Expected.Event.CLOSED;
        }
        List<Expected> replies = new ArrayList<>();
        for (int i = 0; i < first.replies().size(); i++) {
            int index = i;
            Reply other = repliesOf(twin).size() == first.replies().size()
                    ? repliesOf(twin).get(i)
                    : null;
            replies.add(oneReply(
                    answers.stream().map(answer -> repliesOf(answer).get(index)).toList(), other, first.protocol()));
        }
        return replies.size() == 1 ? replies.get(0) : new Expected.Replies(replies);
    }

    private Expected oneReply(List<Reply> replies, @Nullable Reply twin, Protocol protocol) {
        Expected union = Shapes.union(replies.stream()
                .distinct()
                .map(reply -> loosen.apply(Shapes.exact(reply, twin)))
                .toList());
        // What the format cannot state, such as a reply with attributes, is at least no error.
        return replies.stream().allMatch(reply -> Expectations.accepts(union, reply, protocol))
                ? union
                : new Expected.Any(Expected.ReplyType.REPLY);
    }

    private static List<Reply> repliesOf(Answer answer) {
        return answer instanceof Answer.Replied replied ? replied.replies() : List.of();
    }
}
