package dev.understudy.proxy.internal.server;

import static dev.understudy.proxy.internal.server.Rig.ask;
import static dev.understudy.proxy.internal.server.Rig.run;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.proxy.internal.findings.DatasetReport;
import dev.understudy.proxy.internal.findings.FindingsConfig;
import dev.understudy.proxy.internal.findings.IgnoreRules;
import dev.understudy.proxy.internal.report.Evidence;
import dev.understudy.proxy.internal.report.Verdict;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A faulty server in the shadow's seat: each fault is reported, once. */
class PlantedFaultTest extends Pair {
    /**
     * @param script what a client sends, where % is a key of the fault's own
     * @param trigger the start of the command that the shadow gets wrong, the first time
     * @param conduct "=" and the bytes that it answers after running it, "!" and those that it answers instead, or a
     *     command that it runs behind the client's back
     */
    record Fault(String name, String script, String trigger, String conduct, String finding) {
        List<String> lines() {
            return List.of(script.replace("%", key()).split("; "));
        }

        String key() {
            return name.replace(' ', '-');
        }

        @Override
        public String toString() {
            return name;
        }
    }

    static List<Fault> faults() {
        return List.of(
                new Fault("off by one", "INCR %; INCR %", "INCR %", "=:2", "INCR value"),
                new Fault("status for bulk", "SET % v; GETRANGE % 0 -1", "GETRANGE %", "=+v", "GETRANGE type"),
                new Fault("bulk for status", "SET % v; TYPE %", "TYPE %", "=$6|string", "TYPE type"),
                new Fault("bulk for integer", "SET % v; STRLEN %", "STRLEN %", "=$1|1", "STRLEN type"),
                new Fault("null bulk for null array", "LPOP % 2", "LPOP %", "=$-1", "LPOP type"),
                new Fault("empty for null", "HGET % f", "HGET %", "=$0|", "HGET null-vs-value"),
                new Fault(
                        "duplicated member", "SADD % a b; SMEMBERS %", "SMEMBERS %", "=*2|$1|a|$1|a", "SMEMBERS value"),
                new Fault("missing member", "SADD % a b; SUNION %", "SUNION %", "=*1|$1|a", "SUNION length"),
                new Fault(
                        "swapped values",
                        "HSET % a 1 b 2; HGETALL %",
                        "HGETALL %",
                        "=*4|$1|a|$1|2|$1|b|$1|1",
                        "HGETALL value"),
                new Fault("reversed list", "RPUSH % a b; LRANGE % 0 -1", "LRANGE %", "=*2|$1|b|$1|a", "LRANGE value"),
                new Fault("wrong TTL", "SET % v EX 1000; TTL %", "TTL %", "=:500", "TTL value"),
                new Fault("lost expiry", "SETEX % 1000 v; PTTL %; PTTL %", "SETEX %", "PERSIST %", "PTTL value"),
                new Fault(
                        "nil sample", "SADD % a; SRANDMEMBER %", "SRANDMEMBER %", "=$-1", "SRANDMEMBER null-vs-value"),
                new Fault("score format", "ZADD % 1 a; ZSCORE % a", "ZSCORE %", "=$3|1.0", "ZSCORE value"),
                new Fault(
                        "unknown read",
                        "BITPOS % 1",
                        "BITPOS %",
                        "!-ERR unknown command 'BITPOS'",
                        "BITPOS unsupported"),
                new Fault(
                        "unknown write",
                        "LPUSH % a; LLEN %; LLEN %",
                        "LPUSH %",
                        "!-ERR unknown command",
                        "LPUSH unsupported"),
                new Fault("wording", "SET % v; DECR %", "DECR %", "=-ERR not a number", "DECR error-wording"),
                new Fault("error code", "SET % v; HLEN %", "HLEN %", "=-ERR wrong type", "HLEN error-code"),
                new Fault(
                        "error for success",
                        "APPEND % a; APPEND % b",
                        "APPEND %",
                        "!-ERR no",
                        "APPEND error-vs-success"),
                new Fault("success for error", "LSET % 0 a", "LSET %", "=+OK", "LSET error-vs-success"),
                new Fault("wrong bytes", "SET % v; GET %; GET %; GET %", "SET %", "SET % w", "GET value"),
                new Fault("lost write", "SETBIT % 1 1; BITCOUNT %; GETBIT % 1", "SETBIT %", "!:0", "BITCOUNT value"),
                new Fault("lost delete", "SET % v; DEL %; EXISTS %; EXISTS %", "DEL %", "!:1", "EXISTS value"),
                new Fault(
                        "inside EXEC",
                        "INCRBY % 1; MULTI; PING; DECRBY % 1; DECRBY % 1; EXEC; GET %",
                        "INCRBY %",
                        "SET % 7",
                        "DECRBY value"),
                new Fault(
                        "unknown in MULTI",
                        "MULTI; HSETNX % f v; INCR %2; EXEC; HLEN %",
                        "HSETNX %",
                        "!-ERR unknown command",
                        "HSETNX unsupported"),
                new Fault("blocking pop", "RPUSH % a b; BRPOP % 0; LLEN %", "RPUSH %", "LSET % 1 c", "BRPOP value"),
                new Fault("random pop", "SADD % a; SPOP %; SCARD %", "SADD %", "SREM % a", "SPOP value"),
                new Fault("stream entry", "XADD % * f v; XLEN %", "XADD %", "XTRIM % MAXLEN 0", "XLEN value"),
                new Fault("script result", "EVAL \"return KEYS[1]\" 1 %", "EVAL ... 1 %", "=:1", "EVAL type"));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void isReportedOnce(Fault fault) throws Exception {
        try (Impostor faulty = new Impostor(shadow);
                Rig rig = new Rig(primary, faulty.target())) {
            faulty.conduct = committing(List.of(fault));
            run(rig.client(), fault.lines().toArray(String[]::new));

            assertThat(rig.mismatches()).containsExactly(fault.finding() + " x1");
            assertThat(Verdict.of(Evidence.of(rig.findings)).answer()).isEqualTo(Verdict.Answer.DIFFERS);
            assertSameData();
        }
    }

    @Test
    void allAreReportedOnceUnderLoad() throws Exception {
        ExecutorService thread = Executors.newSingleThreadExecutor();
        try (Impostor faulty = new Impostor(shadow);
                Rig rig = new Rig(primary, faulty.target())) {
            faulty.conduct = committing(faults());
            // Until a script has been traced it may touch any key, and so races with every blocked pop.
            run(rig.client(), "EVAL \"return KEYS[1]\" 1 other");
            rig.settled();
            var load = thread.submit(() -> new Workload(6, 25, true).run(rig.proxy.port()));
            RespConnection client = rig.client();
            for (Fault fault : faults()) {
                Rig.pipeline(client, fault.lines());
            }
            load.get();

            assertThat(rig.mismatches())
                    .containsExactlyInAnyOrderElementsOf(faults().stream()
                            .map(fault -> fault.finding() + " x1")
                            .toList());
        } finally {
            thread.shutdown();
        }
    }

    @Test
    void aFaultOnAHotKeyIsReportedOnce() throws Exception {
        AtomicInteger increments = new AtomicInteger();
        try (Impostor faulty = new Impostor(shadow);
                Rig rig = new Rig(primary, faulty.target())) {
            faulty.conduct = (command, real) -> Arguments.is(command, 0, "incr") && increments.incrementAndGet() == 100
                    ? Impostor.bytes(real.call(Ascii.bytes("INCRBY"), command[1], Ascii.bytes(2)))
                    : null;
            new Workload(8, 25, false).run(rig.proxy.port());

            assertThat(rig.mismatches()).containsExactly("INCR value x1");
            assertSameData();
        }
    }

    @Test
    void aShadowThatSpoilsTheCopyTooIsStillReportedOnce() throws Exception {
        try (Impostor faulty = new Impostor(shadow);
                Rig rig = new Rig(primary, faulty.target())) {
            faulty.conduct = (command, real) ->
                    Arguments.is(command, 0, "set") ? Impostor.bytes(run(real, "SET k wrong")) : null;
            RespConnection client = rig.client();
            run(client, "SET k right");
            Rig.await("it is read after a copy", () -> {
                run(client, "GET k");
                return rig.count(Reason.ALREADY_REPORTED) > 0;
            });

            assertThat(rig.mismatches()).containsExactly("GET value x1");
        }
    }

    @Test
    void wrongDataThatNobodyReadsIsFoundByComparingTheDatasets() throws Exception {
        try (Rig rig = new Rig(primary, shadow)) {
            run(rig.client(), "MSET same 1 bytes 1 lost 1", "SET expiry 1 EX 1000");
            rig.settled();
            ask(shadow, "SET bytes 2", "DEL lost", "EXPIRE expiry 500", "SET extra 1");

            DatasetReport report = rig.proxy.compareDatasets();

            assertThat(report.samples())
                    .extracting(key -> Ascii.text(key.key()))
                    .containsExactlyInAnyOrder("bytes", "lost", "expiry", "extra");
            assertThat(report.matched()).isEqualTo(1);
            assertThat(Verdict.of(Evidence.of(rig.findings)).answer()).isEqualTo(Verdict.Answer.DIFFERS);
        }
    }

    @Test
    void anIgnoredKeyIsNoDifferenceInRepliesOrInData() throws Exception {
        IgnoreRules ignore = new IgnoreRules(List.of(), List.of("tmp:*"), List.of());
        try (Rig rig = new Rig(Rig.CONFIG, new FindingsConfig(null, false, ignore, null), primary, shadow)) {
            ask(shadow, "MSET tmp:1 stray tmp:2 stray");
            run(rig.client(), "GET tmp:1");

            assertThat(rig.count(Reason.IGNORED)).isEqualTo(1);
            assertThat(rig.proxy.compareDatasets().mismatched()).isZero();
            assertThat(Verdict.of(Evidence.of(rig.findings)).answer()).isNotEqualTo(Verdict.Answer.DIFFERS);
        }
    }

    @Test
    void aMismatchComesWithTheWritesThatLedToIt() throws Exception {
        try (Rig rig = new Rig(primary, shadow)) {
            RespConnection client = rig.client();
            run(client, "SET a old", "SET a 1", "SET other 1", "APPEND a 2", "DEL b", "RENAME a b");
            rig.settled();
            ask(shadow, "SET b wrong");
            run(client, "GET b");

            assertThat(lines(rig.firstMismatch().history()))
                    .containsExactly("SET a 1", "APPEND a 2", "DEL b", "RENAME a b");
            assertThat(rig.firstMismatch().state()).isEmpty();
        }
    }

    @Test
    void aMismatchWhoseHistoryIsIncompleteComesWithTheState() throws Exception {
        try (Rig rig = new Rig(primary, shadow)) {
            ask(primary, "RPUSH l a b");
            run(rig.client(), "LLEN l");

            assertThat(lines(rig.firstMismatch().state())).containsExactly("DEL l", "RPUSH l a b");
        }
    }

    private static List<String> lines(List<byte[][]> commands) {
        return commands.stream().map(PlantedFaultTest::line).toList();
    }

    private static String line(byte[][] command) {
        return Stream.of(command).map(Ascii::text).collect(Collectors.joining(" "));
    }

    private static Impostor.Conduct committing(List<Fault> faults) {
        List<Fault> left = new CopyOnWriteArrayList<>(faults);
        return (command, real) -> {
            // The shadow is sent a traced form of each script.
            String line =
                    line(Arguments.is(command, 0, "eval") ? Arguments.with(command, 1, Ascii.bytes("...")) : command)
                            + " ";
            Fault fault = left.stream()
                    .filter(candidate -> line.startsWith(candidate.trigger().replace("%", candidate.key()) + " "))
                    .findAny()
                    .orElse(null);
            if (fault == null) {
                return null;
            }
            left.remove(fault);
            String conduct = fault.conduct();
            byte[] honest = conduct.startsWith("!") ? null : Impostor.bytes(real.call(command));
            if (conduct.startsWith("!") || conduct.startsWith("=")) {
                return Ascii.bytes(conduct.substring(1).replace("|", "\r\n") + "\r\n");
            }
            run(real, conduct.replace("%", fault.key()));
            return honest;
        };
    }
}
