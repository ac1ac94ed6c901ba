package dev.understudy.spec.internal.expect;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespEncoder;
import dev.understudy.spec.internal.fixture.Expected;
import dev.understudy.spec.internal.fixture.Expected.Items;
import dev.understudy.spec.internal.fixture.Expected.Kind;
import dev.understudy.spec.internal.fixture.Expected.ReplyType;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Decides whether a server did what a fixture expects. */
public final class Expectations {
    private Expectations() {}

    public static boolean accepts(Expected expectation, Answer answer) {
        Expected expected = expectation.in(answer.protocol());
        if (!(answer instanceof Answer.Replied replied)) {
            return (answer instanceof Answer.Blocked && expected == Expected.Event.BLOCKS)
                    || (answer instanceof Answer.Closed && expected == Expected.Event.CLOSED);
        }
        List<Expected> wanted = expected instanceof Expected.Replies several ? several.replies() : List.of(expected);
        return inOrder(wanted, replied.replies(), answer.protocol());
    }

    public static boolean accepts(Expected expectation, Reply reply, Protocol protocol) {
        Expected expected = expectation.in(protocol);
        if (expected instanceof Expected.Value value) {
            return RespEncoder.as(value.reply(), protocol).equals(reply);
        } else if (expected instanceof Items items) {
            List<Reply> elements = unwrap(items.kind(), reply, protocol);
            return elements != null
                    && (items.kind() == Kind.SET
                            ? new Rows(items, elements, protocol).areTheSame()
                            : inOrder(items.elements(), elements, protocol));
        } else if (expected instanceof Expected.Unordered unordered) {
            return inAnyOrder(unordered.items(), reply, protocol, Rows::areTheSame);
        } else if (expected instanceof Expected.Contains contains) {
            return inAnyOrder(contains.items(), reply, protocol, Rows::includeAllExpected);
        } else if (expected instanceof Expected.Sample sample) {
            return inAnyOrder(
                    sample.items(), reply, protocol, rows -> rows.areSample(sample.count(), sample.repeats()));
        } else if (expected instanceof Expected.OneOf oneOf) {
            return oneOf.choices().stream().anyMatch(choice -> accepts(choice, reply, protocol));
        } else if (expected instanceof Expected.Between range) {
            return reply instanceof Reply.Int number && number.value() >= range.min() && number.value() <= range.max();
        } else if (expected instanceof Expected.Matches matches) {
            return hasType(reply, matches.type(), protocol) && BoundedRegex.isFound(matches.regex(), textOf(reply));
        }
        return expected instanceof Expected.Any any && hasType(reply, any.type(), protocol);
    }

    /** The one reply that the expectation stands for, or null if it accepts several. */
    public static @Nullable Reply exactReply(Expected expectation, Protocol protocol) {
        Expected expected = expectation.in(protocol);
        if (expected instanceof Expected.Value value) {
            return RespEncoder.as(value.reply(), protocol);
        }
        if (!(expected instanceof Items items)
                || (items.kind() == Kind.SET && items.elements().size() > 1)) {
            return null;
        }
        List<Reply> elements = exactReplies(items.elements(), protocol);
        return elements == null ? null : wrap(items.kind(), elements, protocol);
    }

    static @Nullable List<Reply> exactReplies(List<Expected> expected, Protocol protocol) {
        List<Reply> replies = new ArrayList<>(expected.size());
        for (Expected each : expected) {
            Reply reply = exactReply(each, protocol);
            if (reply == null) {
                return null;
            }
            replies.add(reply);
        }
        return replies;
    }

    static boolean inOrder(List<Expected> expected, List<Reply> replies, Protocol protocol) {
        if (expected.size() != replies.size()) {
            return false;
        }
        for (int i = 0; i < expected.size(); i++) {
            if (!accepts(expected.get(i), replies.get(i), protocol)) {
                return false;
            }
        }
        return true;
    }

    /** The elements of a reply of this kind, with pairs flattened, or null if it is of another kind. */
    public static @Nullable List<Reply> unwrap(Kind kind, Reply reply, Protocol protocol) {
        Kind onTheWire = protocol == Protocol.RESP2 || kind == Kind.PAIRS || kind == Kind.FLAT ? Kind.ARRAY : kind;
        if (!(reply instanceof Reply.Aggregate aggregate) || Kind.of(aggregate) != onTheWire) {
            return null;
        }
        if (kind != Kind.PAIRS || protocol == Protocol.RESP2) {
            return aggregate.elements().size() % kind.width() == 0 ? aggregate.elements() : null;
        }
        List<Reply> flat = new ArrayList<>();
        for (Reply element : aggregate.elements()) {
            if (!(element instanceof Reply.Array pair) || pair.elements().size() != 2) {
                return null;
            }
            flat.addAll(pair.elements());
        }
        return flat;
    }

    /** The reply's bytes read as UTF-8. */
    public static String textOf(Reply reply) {
        return Ascii.decoded(Fields.text(reply));
    }

    private static Reply wrap(Kind kind, List<Reply> elements, Protocol protocol) {
        return switch (protocol == Protocol.RESP2 ? Kind.ARRAY : kind) {
            case ARRAY, FLAT -> new Reply.Array(elements);
            case SET -> new Reply.Set(elements);
            case PUSH -> new Reply.Push(elements);
            case MAP -> new Reply.Map(elements);
            case PAIRS ->
                new Reply.Array(Fields.groups(elements, 2).stream()
                        .<Reply>map(Reply.Array::new)
                        .toList());
        };
    }

    private static boolean inAnyOrder(Items items, Reply reply, Protocol protocol, Predicate<Rows> test) {
        boolean listForSet = items.kind() == Kind.ARRAY && reply instanceof Reply.Set;
        List<Reply> elements = unwrap(listForSet ? Kind.SET : items.kind(), reply, protocol);
        return elements != null && test.test(new Rows(items, elements, protocol));
    }

    private static boolean hasType(Reply reply, ReplyType type, Protocol protocol) {
        boolean resp3 = protocol == Protocol.RESP3;
        return switch (type) {
            case REPLY -> !(reply instanceof Reply.Err);
            case INTEGER -> reply instanceof Reply.Int;
            case STATUS -> reply instanceof Reply.Status;
            case ERROR -> reply instanceof Reply.Err;
            case LIST -> reply instanceof Reply.Array;
            case TEXT -> reply instanceof Reply.Bulk || (resp3 && reply instanceof Reply.Verbatim);
            case DOUBLE -> resp3 ? reply instanceof Reply.Real : reply instanceof Reply.Bulk;
            case BIGNUM -> resp3 ? reply instanceof Reply.BigInt : reply instanceof Reply.Bulk;
            case VERBATIM -> resp3 ? reply instanceof Reply.Verbatim : reply instanceof Reply.Bulk;
            case SET -> unwrap(Kind.SET, reply, protocol) != null;
            case MAP -> unwrap(Kind.MAP, reply, protocol) != null;
        };
    }
}
