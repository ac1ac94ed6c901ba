package dev.understudy.spec.internal.generated.surface;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.generated.probe.ProbeRunner;
import dev.understudy.spec.internal.generated.probe.Visit;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Tries each of many patterns on each of many names, in every command that takes a pattern. A char is a byte here. */
final class GlobCases {
    private static final int MAX_PAGES = 1000;
    private static final int MAX_MESSAGES = 100_000;
    private static final String LAST = "the last message";

    /** Matchers work in blocks of 16, 32 or 64 bytes, and short strings are often stored another way. */
    private static final List<Integer> LENGTHS =
            List.of(2, 7, 8, 15, 16, 17, 31, 32, 33, 63, 64, 65, 128, 255, 256, 700);

    private record Choice(String name, boolean accidental, List<String> patterns, List<String> names) {}

    private static final List<Choice> CHOICES = List.of(
            new Choice("wildcards, classes and escapes", false, words("""
                            * ** ? ?? ?* *? ???* h?llo h*llo h**o h*l*o *llo hel* *ell* hello hell HELLO h[ae]llo h[^e]llo
                            h[a-b]llo h[^a-e]llo h[a-cx-z]llo h[A-Z]llo [a-z] [^a-z] [0-9]* *[0-9] [hH]*[oO] [ab][ab] a*b*c
                            *ab *aab a*a a\\*b a\\?b a\\[b\\] a\\\\b \\* \\? a[*]b a[?]b a[\\]]b a[\\^]b a[\\-]b a[.]b a.b a.* a+b
                            a|b (a) ^a a$ {a,b} {u}* *{u}* a%b a_b user:* user:*:name user:?:* *:* */* a/* *.* -* 1* 1? -1"""), words("""
                            a b z A 1 10 007 -1 aa ab ba aab aaab abab abc aXbXc acb hello hallo hbllo hxllo hllo heeeello
                            hell helloo Hello HELLO hEllo a*b a?b a[b] a]b a^b a-b a\\b a.b axb a+b a|b a%b a_b (a) ^a a$
                            {a,b} {u}:1 * ? user: user:1 user:1:name user:22:name users a/b a/b/c .a""")),
            new Choice(
                    "names of many lengths",
                    false,
                    Stream.concat(
                                    words("* ** ?* a* *z *y a*z a*y *x* *xz ax* a?* *[yz] [^b]*z a*x*x*z *q*").stream(),
                                    LENGTHS.stream()
                                            .flatMap(length -> Stream.of(
                                                    "?".repeat(length),
                                                    ofLength(length, 'z'),
                                                    "a" + "x".repeat(length - 2) + "*")))
                            .toList(),
                    LENGTHS.stream()
                            .flatMap(length -> Stream.of(ofLength(length, 'z'), ofLength(length, 'y')))
                            .toList()),
            new Choice(
                    "binary names",
                    false,
                    List.of(
                            "*",
                            "?",
                            "??",
                            "???",
                            "a*",
                            "*b",
                            "a?b",
                            "a??b",
                            "a*b",
                            "a[^x]b",
                            "a\0*",
                            "*\0*",
                            "*\n",
                            "*\n*",
                            "a[\n\0]b",
                            "a b",
                            "* *",
                            "\377*",
                            "*\377",
                            "a[\376\377]b",
                            "\303?",
                            "\303\251",
                            "*\251"),
                    List.of(
                            "a",
                            "ab",
                            "a\0",
                            "a\0b",
                            "a\0c",
                            "\0",
                            "a\nb",
                            "a\r\nb",
                            "a\n",
                            "\n",
                            "\nb",
                            "a b",
                            "a\tb",
                            "\377",
                            "a\377b",
                            "a\200b",
                            "\377\376",
                            "\303\251",
                            "\303\211",
                            "a\303\251b",
                            "\342\202\254",
                            "a" + "\n".repeat(40) + "b",
                            "a" + "\377".repeat(40) + "b")),
            new Choice(
                    "malformed patterns and the empty name",
                    true,
                    Stream.concat(
                                    Stream.of(""),
                                    words("* ** ? [ [a a[ [] [^] []a] [a-] [-a] [z-a] [!a] [^ \\ a\\ \\a [a\\ ] [[]")
                                            .stream())
                            .toList(),
                    Stream.concat(Stream.of(""), words("a b z - ! ^ [ ] \\ a\\ a[ a] [a").stream())
                            .toList()));

    private interface Matching {
        void run(Visit visit, Choice choice) throws IOException;
    }

    private record Way(String command, Matching matching) {
        /** In both commands, {@code _} stands for the name or the pattern. */
        static Way listing(String add, String query) {
            return new Way(query.replace(" _", ""), (visit, choice) -> list(visit, choice, add, query));
        }

        static Way scanning(String add, String start, int width) {
            return new Way(start.split(" ", 2)[0], (visit, choice) -> scan(visit, choice, add, start, width));
        }
    }

    private static final List<Way> WAYS = List.of(
            Way.listing("SET _ v", "KEYS _"),
            Way.scanning("SET _ v", "SCAN", 1),
            Way.scanning("HSET k _ v", "HSCAN k", 2),
            Way.scanning("SADD k _", "SSCAN k", 1),
            Way.scanning("ZADD k 1 _", "ZSCAN k", 2),
            Way.listing("SUBSCRIBE _", "PUBSUB CHANNELS _"),
            Way.listing("SSUBSCRIBE _", "PUBSUB SHARDCHANNELS _"),
            new Way("PSUBSCRIBE", GlobCases::deliver));

    private GlobCases() {}

    static List<GeneratedCase> all() {
        List<GeneratedCase> cases = new ArrayList<>();
        for (Way way : WAYS) {
            String command = way.command().split(" ", 2)[0].toLowerCase(Locale.ROOT);
            for (Choice choice : CHOICES) {
                cases.add(GeneratedCase.once(
                        "patterns/" + (choice.accidental() ? "accidents" : command),
                        way.command() + " with " + choice.name(),
                        Set.of(command),
                        trial -> ProbeRunner.run(trial, visit -> way.matching().run(visit, choice))));
            }
        }
        return cases;
    }

    private static void list(Visit visit, Choice choice, String add, String query) throws IOException {
        each(visit, visit.connect(), add, choice.names());
        RespConnection client = visit.connect();
        for (String pattern : choice.patterns()) {
            byte[][] command = command(query, pattern);
            Reply reply = visit.require(client, command);
            // Other clients may have channels of their own.
            observe(
                    visit,
                    command,
                    texts(reply).stream().filter(choice.names()::contains).toList());
        }
    }

    /** @param width how many elements of a page belong to one name */
    private static void scan(Visit visit, Choice choice, String add, String scan, int width) throws IOException {
        RespConnection client = visit.connect();
        each(visit, client, add, choice.names());
        for (String pattern : choice.patterns()) {
            byte[][] first = command(scan + " 0 MATCH _ COUNT 1000", pattern);
            List<String> found = new ArrayList<>();
            Reply page = visit.require(client, first);
            for (int pages = 0; pages < MAX_PAGES; pages++) {
                Fields.groups(
                                texts(
                                        Fields.elements(page).size() == 2
                                                ? Fields.elements(page).get(1)
                                                : page),
                                width)
                        .forEach(group -> found.add(group.get(0)));
                String cursor = Fields.text(Fields.get(page, 0));
                if (!cursor.matches("[1-9]\\d*")) {
                    break;
                }
                page = visit.call(client, command(scan + " " + cursor + " MATCH _ COUNT 1000", pattern));
            }
            observe(visit, first, found.stream().distinct().toList());
        }
    }

    private static void deliver(Visit visit, Choice choice) throws IOException {
        RespConnection listener = visit.connect();
        RespConnection client = visit.connect();
        each(visit, listener, "PSUBSCRIBE _", choice.patterns());
        visit.require(listener, command("SUBSCRIBE _", LAST));
        each(visit, client, "PUBLISH _ hi", choice.names());
        visit.require(client, command("PUBLISH _ bye", LAST));
        Map<String, List<String>> channels = new HashMap<>();
        for (int count = 0; count < MAX_MESSAGES; count++) {
            List<String> message = texts(listener.read());
            if (message.size() != 4) {
                break;
            } else if (choice.names().contains(message.get(2))) {
                channels.computeIfAbsent(message.get(1), pattern -> new ArrayList<>())
                        .add(message.get(2));
            }
        }
        for (String pattern : choice.patterns()) {
            observe(visit, command("PSUBSCRIBE _", pattern), channels.getOrDefault(pattern, List.of()));
        }
    }

    /** Only the first waits for its reply, which shows whether the server has the command. */
    private static void each(Visit visit, RespConnection client, String template, List<String> values)
            throws IOException {
        visit.require(client, command(template, values.get(0)));
        values.stream().skip(1).forEach(value -> visit.send(client, command(template, value)));
        for (int i = 1; i < values.size(); i++) {
            client.read();
        }
        visit.forgetHistory();
    }

    private static void observe(Visit visit, byte[][] command, Collection<String> names) {
        visit.forgetHistory();
        visit.observe(
                command,
                "the names that match, sorted",
                Reply.bulks(names.stream().sorted().map(Ascii::bytes).toList()));
    }

    private static byte[][] command(String template, String value) {
        return Stream.of(template.split(" ", -1))
                .map(word -> Ascii.bytes(word.equals("_") ? value : word))
                .toArray(byte[][]::new);
    }

    private static List<String> texts(Reply reply) {
        return Fields.elements(reply).stream().map(Fields::text).toList();
    }

    private static String ofLength(int length, char last) {
        return "a" + "x".repeat(length - 2) + last;
    }

    private static List<String> words(String text) {
        return List.of(text.strip().split("\\s+", -1));
    }
}
