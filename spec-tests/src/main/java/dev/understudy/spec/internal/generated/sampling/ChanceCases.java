package dev.understudy.spec.internal.generated.sampling;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.check.Trial;
import dev.understudy.spec.internal.generated.sampling.Population.Form;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** Commands whose replies are left to chance, held to bounds that a right server all but never leaves. */
public final class ChanceCases {
    private interface Guarantee {
        void check(Picks picks, Population population) throws IOException, BrokenGuarantee;
    }

    /** The smallest come first, since a server that is not random takes far longer to convict on many members. */
    private static final List<Form> FORMS = Stream.concat(
                    Form.ofEachEncoding(8).stream(), Stream.of(new Form(140, "m")))
            .toList();

    /** A HyperLogLog's standard error is 0.81%. This is 7.4 times that, which chance exceeds once in 10^12. */
    private static final double MAX_ERROR = 0.06;

    private ChanceCases() {}

    public static List<GeneratedCase> all() {
        List<GeneratedCase> cases = new ArrayList<>();
        cases.add(single(Container.KEYSPACE, "RANDOMKEY", false));
        cases.addAll(picking(Container.SET, "SRANDMEMBER k", List.of("")));
        cases.addAll(picking(Container.HASH, "HRANDFIELD k", List.of("", "WITHVALUES")));
        cases.addAll(picking(Container.SORTED_SET, "ZRANDMEMBER k", List.of("", "WITHSCORES")));
        IntFunction<Stream<Picks>> pops = size -> counts(size).map(count -> new Picks("SPOP k", count, "", true));
        cases.add(single(Container.SET, "SPOP k", true));
        cases.add(of(Container.SET, "with a count reaches every member, and repeats none", Picks::reachAll, pops));
        cases.add(of(
                Container.SET,
                "gives each member once until the set is gone",
                Picks::drain,
                size -> Stream.concat(Stream.of(new Picks("SPOP k", null, "", true)), pops.apply(size))));
        cases.add(GeneratedCase.once(
                "chance/pfcount",
                "stays within its error on many elements",
                Set.of("pfadd", "pfcount", "pfmerge"),
                ChanceCases::estimates));
        return cases;
    }

    private static List<GeneratedCase> picking(Container container, String command, List<String> options) {
        Function<Integer, Stream<Picks>> withEachOption =
                count -> options.stream().map(option -> new Picks(command, count, option, false));
        return List.of(
                single(container, command, false),
                of(
                        container,
                        "with a count reaches every member, and repeats none",
                        Picks::reachAll,
                        size -> counts(size).flatMap(withEachOption)),
                of(
                        container,
                        "with a negative count reaches every member, and repeats some",
                        Picks::reachAll,
                        size -> counts(size).map(count -> -count).flatMap(withEachOption)));
    }

    private static GeneratedCase single(Container container, String command, boolean pops) {
        return of(
                container,
                "reaches every element",
                Picks::reachAll,
                size -> Stream.of(new Picks(command, null, "", pops)));
    }

    /** Servers pick a few, most and all of the members in different ways. */
    private static Stream<Integer> counts(int size) {
        return Stream.of(size < 10 ? 1 : 10, size / 4, size / 2, size - 1, size, 3 * size);
    }

    private static GeneratedCase of(
            Container container, String name, Guarantee guarantee, IntFunction<Stream<Picks>> bySize) {
        String command = bySize.apply(1)
                .findFirst()
                .orElseThrow()
                .command()
                .split(" ", -1)[0]
                .toLowerCase(Locale.ROOT);
        return GeneratedCase.inEachProtocol("chance/" + command, name, Set.of(command), trial -> {
            RespConnection connection = trial.connect();
            for (Form form : FORMS) {
                for (Picks picks : bySize.apply(form.size()).toList()) {
                    try {
                        guarantee.check(
                                picks,
                                new Population(
                                        container, form, connection, key -> trial.failOnExpiredKey(picks.line(), key)));
                    } catch (BrokenGuarantee violation) {
                        violation.report(trial, picks.line(), "called again and again on " + form);
                        return;
                    }
                }
            }
        });
    }

    /** Two keys get the same number of elements, half of which they share. */
    private static void estimates(Trial trial) throws IOException {
        RespConnection connection = trial.connect();
        Form form = new Form(0, "e" + trial.random().nextInt(1000) + ":");
        int added = 0;
        try {
            for (int size : List.of(1000, 4000, 12_000, 48_000)) {
                for (; added < size; added += 1000) {
                    int first = added / 2 * 3;
                    Population.call(connection, "PFADD a " + String.join(" ", form.names(first, first + 1000)));
                    Population.call(connection, "PFADD b " + String.join(" ", form.names(first + 500, first + 1500)));
                }
                Population.call(connection, "PFMERGE both a b");
                estimate(connection, "PFCOUNT a", size);
                estimate(connection, "PFCOUNT a b", size / 2 * 3);
                estimate(connection, "PFCOUNT both", size / 2 * 3);
            }
        } catch (BrokenGuarantee violation) {
            violation.report(
                    trial, "PFCOUNT", "after " + added + " elements for each of a and b, and PFMERGE both a b");
        }
    }

    private static void estimate(RespConnection connection, String line, int distinct)
            throws IOException, BrokenGuarantee {
        Reply reply = Population.call(connection, line);
        if (Math.abs((double) Fields.integer(reply, 0) - distinct) > distinct * MAX_ERROR) {
            throw new BrokenGuarantee(line + " within 6% of " + distinct, reply);
        }
    }
}
