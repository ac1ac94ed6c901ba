package dev.understudy.engine.internal.commands;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.keyspace.Entry;
import java.util.EnumSet;
import java.util.Set;

/** When a new deadline may replace that of a key or a field. */
public enum ExpiryCondition {
    NX,
    XX,
    GT,
    LT;

    /** Reads the options that follow {@code key time}, up to this index. */
    public static Set<ExpiryCondition> parse(Call call, int end) {
        Set<ExpiryCondition> conditions = EnumSet.noneOf(ExpiryCondition.class);
        for (int i = 3; i < end; i++) {
            switch (call.keyword(i)) {
                case "NX", "XX", "GT", "LT" -> conditions.add(valueOf(call.keyword(i)));
                default -> throw new CommandException("ERR Unsupported option " + call.text(i));
            }
        }
        if (conditions.contains(NX) && conditions.size() > 1) {
            throw new CommandException("ERR NX and XX, GT or LT options at the same time are not compatible");
        }
        if (conditions.contains(GT) && conditions.contains(LT)) {
            throw new CommandException("ERR GT and LT options at the same time are not compatible");
        }
        return conditions;
    }

    /** What does not expire counts as having the latest deadline of all. */
    public boolean allows(long current, long proposed) {
        return switch (this) {
            case NX -> current == Entry.PERSISTENT;
            case XX -> current != Entry.PERSISTENT;
            case GT -> current != Entry.PERSISTENT && proposed > current;
            case LT -> current == Entry.PERSISTENT || proposed < current;
        };
    }
}
