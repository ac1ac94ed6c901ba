package dev.understudy.spec.internal.importing;

import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.spec.internal.fixture.Action;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** The IDs that {@code XADD *} gave once, on a page or at a prompt, and that it will never give again. */
public final class GeneratedIds {
    private GeneratedIds() {}

    /** The ID in this reply if the server made it up, or null. */
    public static @Nullable String of(byte[][] command, @Nullable Reply reply) {
        boolean generated = Rule.of(command) == Rule.GENERATED_ID;
        return generated && Fields.text(reply).matches("\\d+-\\d+") ? Fields.text(reply) : null;
    }

    /**
     * The commands, changed so that each use of such an ID means whichever the server gives this time.
     *
     * @param shown the reply that was seen for the command at an index
     */
    public static List<Action.Run> link(List<Action.Run> runs, IntFunction<@Nullable Reply> shown) {
        List<Action.Run> linked = new ArrayList<>(runs);
        Map<String, Integer> origins = new HashMap<>();
        for (int i = 0; i < runs.size(); i++) {
            byte[][] command = runs.get(i).command();
            for (int position = 1; position < command.length; position++) {
                Integer origin = origins.get(Ascii.text(command[position]));
                if (origin != null) {
                    String name = "id" + (origin + 1);
                    linked.set(origin, linked.get(origin).savedAs(name));
                    command[position] = Ascii.bytes("$" + name);
                    linked.set(i, new Action.Run(runs.get(i).client(), CliQuoting.join(command)));
                }
            }
            String id = of(command, shown.apply(i));
            if (id != null) {
                origins.put(id, i);
            }
        }
        return linked;
    }
}
