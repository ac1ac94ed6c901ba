package dev.understudy.spec.internal.check;

import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.expect.Answer;
import dev.understudy.spec.internal.fixture.Quirk;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A step at which a server did not do what was wanted.
 *
 * @param command empty for a step that sends none
 * @param before the case's earlier commands
 * @param wanted the right reply, if one is known
 * @param difference between that and the given one, if both are known
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Discrepancy(
        byte[][] command,
        List<byte[][]> before,
        Quirk quirk,
        @Nullable Reply wanted,
        Answer given,
        @Nullable Difference difference) {
    Traits traits() {
        return Traits.of(command);
    }

    boolean wantedError() {
        return wanted instanceof Reply.Err;
    }

    Reply.@Nullable Err error() {
        return given.reply() instanceof Reply.Err error ? error : null;
    }
}
