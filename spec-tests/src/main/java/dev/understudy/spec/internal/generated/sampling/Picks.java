package dev.understudy.spec.internal.generated.sampling;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliQuoting;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A random command with one count, called until it has reached every member.
 *
 * @param count null for the form without one
 * @param option the word that asks for values too, or ""
 * @param pops whether the command removes what it picks, which is then put back
 */
record Picks(String command, @Nullable Integer count, String option, boolean pops) {
    /*
     * Redis picks from a hash table unevenly: it gathers up to 15 members from a random bucket onwards, and takes one
     * of those. Our n members have at most 4n buckets, also in the middle of a rehash, so one pick takes a given member
     * with a chance of at least 1/4n * 1/15, and one of u unseen members with u/60n. Then 2,100n/u picks in a row bring
     * nothing new with a chance below e^(-2100/60), or 6.4e-16. A run waits for a new member fewer than 100,000 times,
     * so a right server fails it with a chance below 6.4e-11. Two picks are the same with a chance of at least 1/n, so a
     * repeat is surer still. A fair server is done after about n ln n picks.
     */
    private static final int MAX_PICKS_PER_MEMBER = 2100;

    private static final int PICKS_IN_A_PIPELINE = 100;

    String line() {
        return (command + (count == null ? "" : " " + count) + " " + option).strip();
    }

    void reachAll(Population population) throws IOException, BrokenGuarantee {
        int size = population.form.size();
        List<String> members = population.form.names(0, size);
        Set<String> unseen = new HashSet<>(members);
        boolean repeatDue = count != null && count < -1;
        int calls = Math.max(2, PICKS_IN_A_PIPELINE / length(size));
        byte[][] pick = CliQuoting.split(line());
        byte[][] refill = CliQuoting.split(population.container.add + " " + String.join(" ", members));
        int fruitless = 0;
        while (repeatDue || !unseen.isEmpty()) {
            if (fruitless >= MAX_PICKS_PER_MEMBER * size / Math.max(1, unseen.size())) {
                throw unseen.isEmpty()
                        ? new BrokenGuarantee("a member twice in some reply", "none in " + fruitless + " picks")
                        : BrokenGuarantee.missing("another member within " + fruitless + " picks", unseen);
            }
            for (int i = 0; i < calls; i++) {
                population.connection.send(pick);
                if (pops) {
                    population.connection.send(refill);
                }
            }
            for (int i = 0; i < calls; i++) {
                List<String> names = read(population, pick, size);
                fruitless = unseen.removeAll(new HashSet<>(names)) ? 0 : fruitless + names.size();
                repeatDue &= new HashSet<>(names).size() == names.size();
                if (pops) {
                    long removed =
                            Fields.integer(BrokenGuarantee.unlessRefused(refill, population.connection.read()), -1);
                    if (removed != names.size()) {
                        throw new BrokenGuarantee(names.size() + " members removed", removed + " could be added again");
                    }
                }
            }
        }
    }

    /** Pops until nothing is left. */
    void drain(Population population) throws IOException, BrokenGuarantee {
        Set<String> left = new HashSet<>(population.form.names(0, population.form.size()));
        byte[][] pick = CliQuoting.split(line());
        while (!left.isEmpty()) {
            population.connection.send(pick);
            for (String name : read(population, pick, left.size())) {
                if (!left.remove(name)) {
                    throw new BrokenGuarantee("each member once", name + " again");
                }
            }
        }
        if (Fields.integer(population.call("EXISTS k"), -1) != 0) {
            throw new BrokenGuarantee("the key goes with its last member", "it is still there");
        }
    }

    private int length(int size) {
        return count == null ? 1 : count < 0 ? -count : Math.min(count, size);
    }

    private List<String> read(Population population, byte[][] pick, int size) throws IOException, BrokenGuarantee {
        Reply reply = BrokenGuarantee.unlessRefused(pick, population.connection.read());
        // RESP3 nests each member with its value. The fixtures hold a server to that.
        List<Reply> elements = count == null
                ? List.of(reply)
                : Fields.elements(reply).stream()
                        .flatMap(each -> each instanceof Reply.Array pair ? pair.elements().stream() : Stream.of(each))
                        .toList();
        List<String> names = population.namesIn(elements, !option.isEmpty());
        if (names.size() != length(size)) {
            throw new BrokenGuarantee(length(size) + " members", reply);
        }
        if (count != null && count > 0 && new HashSet<>(names).size() < names.size()) {
            throw new BrokenGuarantee("no member twice", reply);
        }
        return names;
    }
}
