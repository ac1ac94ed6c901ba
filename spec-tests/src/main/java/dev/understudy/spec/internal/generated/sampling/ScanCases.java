package dev.understudy.spec.internal.generated.sampling;

import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.check.Trial;
import dev.understudy.spec.internal.fixture.Quirk;
import dev.understudy.spec.internal.generated.sampling.Population.Form;
import dev.understudy.spec.internal.generated.sampling.Scan.Options;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The SCAN family followed to its end, alone and while its elements change. */
public final class ScanCases {
    /** What a case does with each form of a container. */
    private interface Walk {
        void run(Trial trial, Population population) throws IOException, BrokenGuarantee;
    }

    /** What happens after each page. */
    private interface Meanwhile {
        void run(Scan scan, List<String> page) throws IOException, BrokenGuarantee;
    }

    private static final Meanwhile NOTHING = (scan, page) -> {};

    private static final Options PLAIN = Options.unfiltered("");
    private static final Options COUNTED = Options.unfiltered("COUNT 23");
    private static final List<Options> COUNTS = List.of(PLAIN, COUNTED, Options.unfiltered("COUNT 100000"));
    private static final List<Options> SMALL_COUNTS =
            List.of(Options.unfiltered("COUNT 1"), Options.unfiltered("COUNT 2"));
    private static final List<Options> LARGE_COUNTS = List.of(
            Options.unfiltered("COUNT 1000"),
            Options.unfiltered("COUNT 100000"),
            new Options("MATCH *999 COUNT 300", name -> name.endsWith("999")));
    private static final List<Options> PATTERNS = List.of(
            new Options("MATCH *7", name -> name.endsWith("7")),
            new Options("MATCH m1* COUNT 40", name -> name.startsWith("m1")),
            new Options("MATCH m?1* COUNT 90", name -> name.matches("m.1.*")),
            new Options("MATCH \\m[^1]* COUNT 90", name -> name.matches("m[^1].*")),
            new Options("COUNT 90 MATCH *[1-3]?", name -> name.matches(".*[1-3].")),
            new Options("MATCH m11 COUNT 90", name -> name.equals("m11")),
            new Options("MATCH none* COUNT 90", name -> false));

    private static final List<Form> SMALL = Form.ofEachEncoding(30);
    /** Each encoding with a few elements, then more than an intset or a listpack holds. */
    private static final List<Form> EVERY = Stream.concat(
                    SMALL.stream(), Stream.of(new Form(600, ""), new Form(600, "m")))
            .toList();

    private static final List<Form> SOME = List.of(new Form(30, ""), new Form(30, "m"), new Form(600, "m"));
    private static final List<Form> HUGE = List.of(new Form(5000, "m"));

    /** Elements come and go in so many steps, so that a table is resized more than once under the cursor. */
    private static final int STEPS = 8;

    private ScanCases() {}

    public static List<GeneratedCase> all() {
        List<GeneratedCase> cases = new ArrayList<>();
        for (Container each : Container.values()) {
            cases.add(of(each, "returns every element", true, EVERY, still(COUNTS)));
            cases.add(of(each, "returns every element with a COUNT of 1 or 2", false, SMALL, still(SMALL_COUNTS)));
            cases.add(of(each, "returns every element of thousands", false, HUGE, still(LARGE_COUNTS)));
            cases.add(of(each, "returns every element that matches", false, EVERY, still(PATTERNS)));
            cases.add(of(each, "goes on from another connection", false, SOME, ScanCases::handedOver));
            cases.add(of(each, "is not disturbed by another scan", false, SOME, ScanCases::interleaved));
            cases.add(changing(
                    each,
                    "misses nothing while what it returned is deleted",
                    (scan, page) -> scan.population.remove(page)));
            cases.add(changing(
                    each,
                    "misses nothing while most others are deleted",
                    (scan, page) -> scan.population.remove(doomed(scan))));
            cases.add(changing(
                    each,
                    "misses nothing while others are added",
                    (scan, page) -> scan.population.put(newcomers(scan))));
            cases.add(changing(
                    each,
                    "misses nothing while elements are written again",
                    (scan, page) -> scan.population.put(slice(scan))));
            cases.add(changing(each, "ends though everything is deleted", ScanCases::deleteAll));
        }
        cases.add(changing(
                Container.KEYSPACE,
                "misses nothing while most others expire",
                (scan, page) -> scan.population.expire(doomed(scan))));
        cases.add(of(
                Container.KEYSPACE,
                "returns every key of a TYPE",
                false,
                List.of(new Form(200, "m")),
                ScanCases::byType));
        return cases;
    }

    private static GeneratedCase of(
            Container container, String name, boolean inEachProtocol, List<Form> forms, Walk walk) {
        String command = container.scan.split(" ", -1)[0].toLowerCase(Locale.ROOT);
        GeneratedCase.Body body = trial -> {
            RespConnection connection = trial.connect();
            for (Form form : forms) {
                try {
                    walk.run(
                            trial,
                            new Population(
                                    container,
                                    form,
                                    connection,
                                    key -> trial.failOnExpiredKey(container.scan + " 0", key)));
                } catch (BrokenGuarantee violation) {
                    violation.report(trial, container.scan + " 0", "on " + form);
                    return;
                }
            }
        };
        return new GeneratedCase(
                GeneratedCase.FOLDER + "scan/" + command, name, Set.of(command), inEachProtocol, Quirk.NONE, body);
    }

    private static Walk still(List<Options> choices) {
        return (trial, population) -> {
            for (Options options : choices) {
                follow(new Scan(population, options), List.of(population.connection), NOTHING);
            }
        };
    }

    private static GeneratedCase changing(Container container, String name, Meanwhile meanwhile) {
        return of(container, name, false, SOME, (trial, population) -> {
            List<RespConnection> alone = List.of(population.connection);
            follow(new Scan(population, COUNTED), alone, meanwhile);
            follow(new Scan(population.again(), PLAIN), alone, meanwhile);
        });
    }

    private static void handedOver(Trial trial, Population population) throws IOException, BrokenGuarantee {
        follow(new Scan(population, COUNTED), List.of(population.connection, trial.connect()), NOTHING);
    }

    private static void interleaved(Trial trial, Population population) throws IOException, BrokenGuarantee {
        Scan other = new Scan(population, PLAIN);
        follow(new Scan(population, COUNTED), List.of(population.connection), (scan, page) -> {
            if (!other.hasEnded()) {
                other.next(population.connection);
            }
        });
    }

    /** A key's last digit gives its type. */
    private static void byType(Trial trial, Population keys) throws IOException, BrokenGuarantee {
        List<String> types =
                List.of("list RPUSH # a", "set SADD # a", "zset ZADD # 1 a", "hash HSET # a b", "stream XADD # 1 a b");
        List<Options> choices = new ArrayList<>();
        choices.add(new Options("TYPE string MATCH m1*", name -> name.matches("m1.*[5-9]")));
        for (int i = 0; i < types.size(); i++) {
            String[] typeAndCommand = types.get(i).split(" ", 2);
            String digit = Integer.toString(i);
            Options options = new Options("TYPE " + typeAndCommand[0], name -> name.endsWith(digit));
            List<String> names = keys.form.names(0, keys.form.size()).stream()
                    .filter(options.admits())
                    .toList();
            keys.remove(names);
            for (String name : names) {
                keys.call(typeAndCommand[1].replace("#", name));
            }
            choices.add(options);
        }
        still(choices).run(trial, keys);
    }

    private static void follow(Scan scan, List<RespConnection> inTurn, Meanwhile meanwhile)
            throws IOException, BrokenGuarantee {
        try {
            while (!scan.hasEnded()) {
                meanwhile.run(scan, scan.next(inTurn.get(scan.calls() % inTurn.size())));
            }
        } catch (BrokenGuarantee violation) {
            throw violation.at(scan.line("0") + ", followed to call " + scan.calls());
        }
    }

    private static void deleteAll(Scan scan, List<String> page) throws IOException, BrokenGuarantee {
        if (scan.calls() == 1) {
            scan.population.remove(scan.release(scan.population.form.names(0, scan.population.form.size())));
        }
    }

    /** This step's share of the first elements. */
    private static List<String> slice(Scan scan) {
        Form form = scan.population.form;
        return IntStream.range(0, form.size())
                .filter(index -> index % STEPS == scan.calls() - 1)
                .mapToObj(form::name)
                .toList();
    }

    /** One in twenty stays, which is few enough that Redis shrinks its table. */
    private static List<String> doomed(Scan scan) {
        return scan.release(
                slice(scan).stream().filter(name -> !name.matches(".*[13579]3")).toList());
    }

    /** They sort before, among and after those that are there. */
    private static List<String> newcomers(Scan scan) {
        return slice(scan).stream()
                .flatMap(name -> Stream.of("+" + name, name + "a", name + "b", "z" + name))
                .toList();
    }
}
