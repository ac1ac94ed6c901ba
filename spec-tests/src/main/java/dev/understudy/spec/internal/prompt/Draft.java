package dev.understudy.spec.internal.prompt;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.expect.Answer;
import dev.understudy.spec.internal.fixture.Action;
import dev.understudy.spec.internal.fixture.Step;
import dev.understudy.spec.internal.importing.GeneratedIds;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The commands of a case that is not saved yet, with both servers in the state that they lead to. */
final class Draft implements AutoCloseable {
    /** A command, and what each server answered. */
    record Exchange(Action.Run run, Answer reference, Answer target) {}

    private final SessionServer reference;
    private final SessionServer target;
    private final FixtureFile fixtureFile;
    private final List<Exchange> exchanges = new ArrayList<>();
    private boolean live;

    Draft(Target target, Target reference, FixtureFile fixtureFile) {
        this.target = new SessionServer(target);
        this.reference = new SessionServer(reference);
        this.fixtureFile = fixtureFile;
    }

    List<Exchange> exchanges() {
        return exchanges;
    }

    /** The one that the default client's commands have left it in. */
    String database() {
        String database = "0";
        for (Exchange each : exchanges) {
            if (each.run().client().equals(Action.DEFAULT_CLIENT)
                    && each.run().name().equals("SELECT")
                    && each.reference().reply() instanceof Reply.Status) {
                database = Arguments.word(each.run().command(), 1);
            }
        }
        return database;
    }

    Exchange add(Action.Run run) {
        if (!live) {
            catchUp();
        }
        Answer real = reference.run(run, null);
        Exchange exchange = new Exchange(run, real, target.run(run, real.reply()));
        exchanges.add(exchange);
        return exchange;
    }

    /** Takes back the last command, of which there must be one, and its effect. */
    Exchange undo() {
        close();
        return exchanges.remove(exchanges.size() - 1);
    }

    List<Step> steps() {
        List<Action.Run> runs = exchanges.stream().map(Exchange::run).toList();
        return GeneratedIds.link(runs, index -> exchanges.get(index).reference().reply()).stream()
                .map(Step::of)
                .toList();
    }

    void clear() {
        close();
        exchanges.clear();
    }

    /** Empties the servers and keeps the commands, which run again before the next one. */
    @Override
    public void close() {
        reference.close();
        target.close();
        live = false;
    }

    private void catchUp() {
        for (Step step : fixtureFile.read().setup()) {
            replay((Action.Run) step.action(), null);
        }
        exchanges.forEach(each -> replay(each.run(), each.reference().reply()));
        live = true;
    }

    private void replay(Action.Run run, @Nullable Reply shown) {
        reference.run(run, shown);
        target.run(run, shown);
    }
}
