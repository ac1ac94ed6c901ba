package dev.understudy.spec.internal.importing;

import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.spec.internal.fixture.Action;
import dev.understudy.spec.internal.fixture.Step;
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
     * The steps, changed so that each use of such an ID means whichever the server gives this time.
     *
     * @param shown the reply that was seen for the step at an index
     */
    public static List<Step> link(List<Step> steps, IntFunction<@Nullable Reply> shown) {
        List<Step> linked = new ArrayList<>(steps);
        Map<String, Integer> origins = new HashMap<>();
        for (int i = 0; i < steps.size(); i++) {
            if (!(steps.get(i).action() instanceof Action.Run run)) {
                continue;
            }
            byte[][] command = run.command();
            for (int position = 1; position < command.length; position++) {
                Integer origin = origins.get(Ascii.text(command[position]));
                if (origin != null) {
                    String name = "id" + (origin + 1);
                    Action.Run source = (Action.Run) linked.get(origin).action();
                    linked.set(origin, Step.of(new Action.Run(source.client(), source.line(), false, name)));
                    command[position] = Ascii.bytes("$" + name);
                    linked.set(i, Step.of(new Action.Run(run.client(), CliQuoting.join(command), false, null)));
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
