package dev.understudy.spec.internal.generated.sampling;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** One scan, followed page by page from cursor 0 until 0 comes back. */
final class Scan {
    /** The words after the cursor, and the elements that they let through. */
    record Options(String words, Predicate<String> admits) {
        static Options unfiltered(String words) {
            return new Options(words, name -> true);
        }
    }

    /** Redis needs at most a call for each element. No case has had more than five times its first size. */
    private static final int MAX_CALLS_PER_ELEMENT = 20;

    final Population population;
    private final Options options;
    private final Set<String> due;
    private String cursor = "0";
    private int calls;

    Scan(Population population, Options options) {
        this.population = population;
        this.options = options;
        this.due = new HashSet<>(population.form.names(0, population.form.size()));
        due.removeIf(options.admits().negate());
    }

    /** The names on the next page. */
    List<String> next(RespConnection connection) throws IOException, BrokenGuarantee {
        if (++calls > MAX_CALLS_PER_ELEMENT * population.form.size()) {
            throw new BrokenGuarantee("the scan ends", "cursor " + cursor + " after " + calls + " calls");
        }
        Reply reply = Population.call(connection, line(cursor));
        if (Fields.elements(reply).size() != 2
                || !(Fields.get(reply, 0) instanceof Reply.Bulk next)
                || !next.text().matches("\\d{1,20}")
                || !(Fields.get(reply, 1) instanceof Reply.Array page)) {
            throw new BrokenGuarantee("a cursor and an array", reply);
        }
        cursor = next.text();
        List<String> names = population.namesIn(page.elements(), population.container.scansValues());
        for (String name : names) {
            if (!options.admits().test(name)) {
                throw new BrokenGuarantee("only elements that pass the filter", name);
            }
            due.remove(name);
        }
        if (hasEnded() && !due.isEmpty()) {
            throw BrokenGuarantee.missing("every element that was there throughout", due);
        }
        return names;
    }

    /** These elements are not there throughout, so they need not come. */
    List<String> release(List<String> names) {
        names.forEach(due::remove);
        return names;
    }

    boolean hasEnded() {
        return calls > 0 && cursor.equals("0");
    }

    int calls() {
        return calls;
    }

    String line(String from) {
        return (population.container.scan + " " + from + " " + options.words()).strip();
    }
}
