package dev.understudy.spec.internal.generated.wire;

import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.check.Timing;
import dev.understudy.spec.internal.check.Trial;
import dev.understudy.spec.internal.generated.wire.Conversation.Client;
import dev.understudy.spec.internal.generated.wire.Conversation.Script;
import dev.understudy.spec.internal.play.Deadline;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Requests in pieces, in pipelines and inline, with blank lines and errors among them. */
public final class WireCases {
    /** Its values look like the protocol, and one is empty. */
    private static final List<Request> ARRAYS =
            Request.all("SET k \"\\r\\n$2\\r\\n*1\\r\\nx\\r\"", "APPEND k ''", "GET k");

    private static final List<Request> LINES = List.of(
            inline("SET k \"a b\""), Request.raw("\r\n", 0), Request.raw("APPEND k c\n", 1), Request.of("GET k"));

    private static final List<String> BLANKS = List.of("\r\n", "\n", "\r\n\r\n\n", "*0\r\n", "*-1\r\n");

    private static final List<String> SPACED =
            List.of("a b", "  a    b  ", "a\tb", "* $1 +a -b :1 *2", "\303\251", "a\\nb \\x41");
    private static final List<String> DOUBLE_QUOTED = List.of(
            "\"a b\" c",
            "\"\" \"\"",
            "\" \"",
            "\"it's\"",
            "\"a\\\"b\"",
            "\"a\\\\\" b",
            "\"\\n\\r\\t\\b\\a\"",
            "\"\\x00\\x41\\xfE\"");
    private static final List<String> SINGLE_QUOTED =
            List.of("'a b' c", "'' ''", "'say \"a\"'", "'it\\'s'", "'a\\nb\\x41'", "'a' \"b\" c");
    private static final List<String> ODDLY_QUOTED =
            List.of("a\"b c\"", "a'b c'", "\"\\q\\0\"", "\"\\x4\" \"\\xzz\"", "'a\\\\b'", "a\rb", "\013a \fb");

    private static final List<String> REFUSED = List.of(
            "NOSUCHCOMMAND a",
            "NOSUCHCOMMAND \"a\\r\\n+OK\"",
            "GET",
            "GET a b",
            "LPUSH n a",
            "INCRBY n x",
            "SET n 0 NOSUCHOPTION");

    /** Each ends where it goes wrong, since bytes that a server leaves unread turn its close into a reset. */
    private static final List<List<String>> MALFORMED = List.of(
            List.of("", "*x\r\n"),
            List.of("*2\r\n$4\r\nECHO\r\n", "$x\r\n"),
            List.of("*2\r\n$4\r\nECHO\r\n", "$-2\r\n"),
            List.of("*2\r\n$4\r\nECHO\r\n", "+a\r\n"),
            List.of("ECHO \"a", "\r\n"),
            List.of("ECHO 'a", "\r\n"));

    private static final List<String> ODDLY_MALFORMED = List.of(
            "*\r\n",
            "*+1\r\n",
            "*01\r\n",
            "*1 \r\n",
            "*99999999999999999999\r\n",
            "*1\r\n$\r\n",
            "*1\r\n$+4\r\n",
            "*1\r\n$04\r\n",
            "*1\r\n$99999999999999999999\r\n",
            "*1\r\n*1\r\n",
            "x".repeat(64 * 1024 + 1));

    /** A command that blocks, with {@code #} for its timeout, and the write that wakes it. */
    private static final List<List<String>> BLOCKING = List.of(
            List.of("BLPOP k #", "RPUSH k a"),
            List.of("BRPOP k #", "RPUSH k a"),
            List.of("BRPOPLPUSH k to #", "RPUSH k a"),
            List.of("BLMOVE k to LEFT RIGHT #", "RPUSH k a"),
            List.of("BLMPOP # 1 k LEFT", "RPUSH k a"),
            List.of("BZPOPMIN k #", "ZADD k 1 a"),
            List.of("BZPOPMAX k #", "ZADD k 1 a"),
            List.of("BZMPOP # 1 k MIN", "ZADD k 1 a"),
            List.of("XREAD BLOCK # STREAMS k 0", "XADD k 1-1 f v"),
            List.of("XREADGROUP GROUP g c BLOCK # STREAMS k >", "XADD k 1-1 f v", "XGROUP CREATE k g 0 MKSTREAM"));

    private WireCases() {}

    public static List<GeneratedCase> all() {
        List<GeneratedCase> cases = new ArrayList<>(List.of(
                of("split", "arrays may be split at any byte", talk -> splitAnywhere(talk, ARRAYS)),
                of("split", "inline commands may be split at any byte", talk -> splitAnywhere(talk, LINES)),
                of("split", "requests may come a byte at a time", WireCases::byteByByte),
                of("split", "a large argument may be split at its edges", WireCases::splitLarge),
                of("split", "half a request is not run when its client leaves", WireCases::abandoned),
                of("pipeline", "10,000 commands are answered in order", WireCases::deep),
                of("pipeline", "large replies wait for a client that reads late", WireCases::unread),
                of("pipeline", "transactions are answered in order", WireCases::transactions),
                of("pipeline", "HELLO changes the protocol of later replies only", WireCases::hello, "hello"),
                of(
                        "pipeline",
                        "QUIT comes after the replies ahead of it, and nothing runs behind it",
                        WireCases::quit,
                        "quit"),
                of("inline", "words are parted by blanks", talk -> pushInline(talk, SPACED)),
                of("inline", "double quotes take escapes", talk -> pushInline(talk, DOUBLE_QUOTED)),
                of("inline", "single quotes keep their text", talk -> pushInline(talk, SINGLE_QUOTED)),
                of(
                        "inline",
                        "a line may be long",
                        talk -> pushInline(talk, List.of("x".repeat(40_000), "ab ".repeat(3000)))),
                of("inline", "blank lines and empty arrays get no reply", talk -> blanks(talk, BLANKS)),
                of("errors", "a refused command leaves the pipeline in step", WireCases::refused),
                of(
                        "errors",
                        "a malformed request is answered after those ahead of it, however it is split",
                        WireCases::malformed),
                of("accidents", "odd quotes and blanks in an inline command", talk -> pushInline(talk, ODDLY_QUOTED)),
                of("accidents", "odd lengths are malformed", WireCases::oddlyMalformed)));
        cases.add(GeneratedCase.once(
                "wire/errors", "an error leaves the connection open", Set.of(), WireCases::outlivesError));
        cases.add(GeneratedCase.once(
                "wire/errors", "a connection ends when its client has closed it", Set.of(), WireCases::followsHangUp));
        cases.add(GeneratedCase.once(
                "wire/accidents", "an inline command may hold the byte 0xff", Set.of(), WireCases::highestByte));
        cases.add(GeneratedCase.once(
                "wire/protocol",
                "a client that has not asked for RESP3 gets RESP2",
                Set.of(),
                WireCases::startsInResp2));
        cases.add(GeneratedCase.once("wire/accidents", "a line of spaces gets no reply", Set.of(), WireCases::spaces));
        for (List<String> lines : BLOCKING) {
            String command = lines.get(0).split(" ", 2)[0];
            cases.add(of(
                    "blocking",
                    command + " holds up what is behind it, and nothing ahead of it",
                    talk -> {
                        talk.dependsOn(Timing.WAKE_UPS);
                        blocking(talk, lines);
                    },
                    command.toLowerCase(Locale.ROOT)));
        }
        return cases;
    }

    private static GeneratedCase of(String subject, String name, Script script, String... commands) {
        return GeneratedCase.once("wire/" + subject, name, Set.of(commands), Conversation.of(script));
    }

    private static Request inline(String line) {
        return Request.raw(line + "\r\n", 1);
    }

    private static int length(List<Request> requests) {
        return requests.stream().mapToInt(request -> request.bytes().length()).sum();
    }

    private static void splitAnywhere(Conversation talk, List<Request> requests) throws IOException {
        Client client = talk.connect();
        for (int cut = 1; cut < length(requests); cut++) {
            client.send(requests, cut);
            client.read();
        }
    }

    private static void byteByByte(Conversation talk) throws IOException {
        Client client = talk.connect();
        for (List<Request> requests : List.of(ARRAYS, LINES)) {
            client.send(requests, IntStream.range(1, length(requests)).toArray());
            client.read();
        }
    }

    /** Redis reads an argument of 32 KB or more in another way, and so do others. */
    private static void splitLarge(Conversation talk) throws IOException {
        Client client = talk.connect();
        Request set = Request.of("SET k " + numbered(0, 70_000));
        int end = set.bytes().length();
        int start = end - 70_002;
        for (int cut :
                new int[] {start - 4, start - 1, start, start + 1, 16_384, 65_536, end - 3, end - 2, end - 1, end + 1
                }) {
            client.send(List.of(set, Request.of("GET k"), Request.of("DEL k")), cut);
            client.read();
        }
    }

    private static void abandoned(Conversation talk) throws IOException {
        Client other = talk.connect();
        String set = Request.of("SET k value").bytes();
        for (String half :
                List.of(set.substring(0, set.length() - 4), set.substring(0, set.indexOf("$5")), "SET k val")) {
            Client client = talk.connect();
            client.send(List.of(Request.of("INCR n"), Request.raw(half, 0)));
            client.read();
            client.close();
            talk.letItRead();
            other.call("GET k", "GET n");
        }
    }

    /** The lengths vary, so that the edges of a server's buffers fall in every part of a request and of a reply. */
    private static void deep(Conversation talk) throws IOException {
        Client client = talk.connect();
        client.send(IntStream.range(0, 2500)
                .mapToObj(i -> Request.all(
                        "INCR n", "SET k" + i % 7 + " v" + numbered(i, i % 61), "GET k" + i % 5, "MGET n k" + i % 11))
                .flatMap(List::stream)
                .toList());
        client.read();
    }

    private static void unread(Conversation talk) throws IOException {
        talk.dependsOn(Timing.RACES);
        Client client = talk.connect();
        client.call("SET k " + numbered(0, 150_000));
        client.send(Stream.generate(() -> Request.all("GET k", "INCR n"))
                .limit(50)
                .flatMap(List::stream)
                .toList());
        talk.letItRead();
        client.read();
    }

    private static void transactions(Conversation talk) throws IOException {
        Client client = talk.connect();
        String lines = "MULTI;INCR n;GET n;EXEC;INCR n;MULTI;INCR n;DISCARD;MULTI;LPUSH n a;INCR n;EXEC;".repeat(80);
        client.send(Request.all((lines + "GET n").split(";", -1)));
        client.read();
    }

    private static void hello(Conversation talk) throws IOException {
        Client client = talk.connect();
        client.call("HSET h f v");
        client.send(Request.all("HGETALL h", "HELLO 3", "HGETALL h", "GET none", "HELLO 2", "HGETALL h", "GET none"));
        client.read(1);
        client.readAny();
        client.read(2);
        client.readAny();
        client.read();
    }

    private static void quit(Conversation talk) throws IOException {
        Client client = talk.connect();
        client.send(
                List.of(Request.of("INCR n"), Request.of("INCR n"), Request.of("QUIT"), Request.raw("INCR n\r\n", 0)));
        client.readToEnd();
        talk.connect().call("GET n");
    }

    private static void pushInline(Conversation talk, List<String> arguments) throws IOException {
        Client client = talk.connect();
        for (String each : arguments) {
            client.send(List.of(inline("RPUSH k " + each), Request.of("LRANGE k 0 -1"), Request.of("DEL k")));
            client.read();
        }
    }

    private static void blanks(Conversation talk, List<String> blanks) throws IOException {
        Client client = talk.connect();
        for (String each : blanks) {
            Request blank = Request.raw(each, 0);
            List<Request> requests = List.of(blank, Request.of("INCR n"), blank, inline("INCR n"), blank);
            client.send(requests);
            client.read();
            client.send(requests, each.length());
            client.read();
        }
        client.call("GET n");
    }

    /** Every other case makes allowance for a server that fails this one. */
    private static void outlivesError(Trial trial) {
        if (trial.abilities().closesAfterError()) {
            trial.fail(
                    "PING",
                    "the connection was closed after an error",
                    List.of("(an unknown command)"),
                    "PONG",
                    "(the server closed the connection)");
        }
    }

    private static void followsHangUp(Trial trial) {
        if (trial.abilities().ignoresHangUps()) {
            trial.fail(
                    "the client's hang-up",
                    "the connection stayed open",
                    List.of(),
                    "(the server closed the connection)",
                    "(nothing)");
        }
    }

    private static void spaces(Trial trial) throws IOException {
        trial.skipOn("valkey = 8", "Valkey 8 reads an array that follows such a line as inline commands");
        Conversation.of(talk -> blanks(talk, List.of("   \r\n", "\t\n"))).run(trial);
    }

    private static void highestByte(Trial trial) throws IOException {
        trial.skipOn("valkey >= 8.1", "Valkey drops that byte from 8.1 on");
        Conversation.of(talk -> pushInline(talk, List.of("\377", "\"\\xfF\""))).run(trial);
    }

    private static void refused(Conversation talk) throws IOException {
        Client client = talk.connect();
        for (String line : REFUSED) {
            client.send(List.of(
                    Request.of("INCR n"), Request.of(line), Request.of("INCR n"), inline(line), inline("INCR n")));
            client.read();
        }
    }

    private static void malformed(Conversation talk) throws IOException {
        Request ahead = Request.of("INCR n");
        for (List<String> goodAndBad : MALFORMED) {
            List<Request> requests = List.of(ahead, Request.raw(String.join("", goodAndBad), 1));
            for (int good = 0; good <= goodAndBad.get(0).length(); good++) {
                Client client = talk.connect();
                client.send(requests, ahead.bytes().length() + good);
                client.readToEnd();
            }
            Client client = talk.connect();
            client.send(requests);
            client.readToEnd();
        }
    }

    private static void oddlyMalformed(Conversation talk) throws IOException {
        for (String bytes : ODDLY_MALFORMED) {
            Client client = talk.connect();
            client.send(List.of(Request.raw(bytes, 1)));
            client.readToEnd();
        }
    }

    /** The replies are the same whether or not the command has blocked by the time of the write that wakes it. */
    private static void blocking(Conversation talk, List<String> lines) throws IOException {
        Client client = talk.connect();
        Client other = talk.connect();
        String[] setUp = lines.stream().skip(2).toArray(String[]::new);
        String command = lines.get(0);
        // A server that lacks the command shows that here. Below, its error would race with the other client.
        other.call(setUp);
        other.call(lines.get(1), command.replace("#", "0"), "DEL k");
        other.call(setUp);
        client.send(Request.all("INCR n", command.replace("#", "0"), "INCR n"));
        client.read(1);
        client.send(Request.all("INCR n", "GET n"), 9);
        other.call("GET n");
        other.call(lines.get(1));
        client.read();

        // Now it times out. A stream's timeout is in milliseconds, and its entry is still there.
        String brief = command.contains("BLOCK")
                ? command.replace("k 0", "k 1-1").replace("#", "1")
                : command.replace("#", "0.01");
        client.send(Request.all("INCR n", brief, "INCR n"));
        client.read(1);
        // An idle Redis looks at timeouts only ten times a second. Another client's command makes it look at once.
        Deadline.in(Duration.ofMillis(12)).await();
        talk.letItRead();
        client.read();
    }

    /** Text in which no stretch repeats, so that bytes that are lost or moved show. */
    static String numbered(int first, int length) {
        StringBuilder text = new StringBuilder();
        for (int i = first; text.length() < length; i++) {
            text.append(i).append('.');
        }
        return text.substring(0, length);
    }

    /** On a server that fails this, the other cases run in RESP3 alone. */
    private static void startsInResp2(Trial trial) {
        if (!trial.abilities().resp2()) {
            trial.fail("GET missing", "it is answered in RESP3", List.of(), "$-1", "_");
        }
    }
}
