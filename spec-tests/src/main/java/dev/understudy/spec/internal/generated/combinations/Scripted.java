package dev.understudy.spec.internal.generated.combinations;

import static dev.understudy.spec.internal.generated.combinations.Combinations.all;

import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.spec.internal.check.Trial;
import dev.understudy.spec.internal.fixture.Gate;
import dev.understudy.spec.internal.fuzz.generate.LuaSamples;
import dev.understudy.spec.internal.fuzz.generate.Nondeterminism;
import dev.understudy.spec.internal.generated.combinations.Use.Word;
import dev.understudy.spec.internal.generated.scenario.Scenario;
import java.util.List;
import java.util.stream.Stream;

/** Has a script run the command. */
final class Scripted {
    /**
     * The Lua types of the reply, which a script that only passes it on would hide. Values and order are left out, so
     * that it serves for a command whose reply varies too. So is the field by which Redis keeps an error out of its statistics.
     */
    private static final String TYPES = "local function kind(v) if type(v) ~= 'table' then return type(v) end"
            + " local t = {} v.ignore_error_stats_update = nil for k, e in pairs(v) do t[#t + 1] = type(k) == 'number' and kind(e) or k .. '=' .. type(e) end"
            + " table.sort(t) return '{' .. table.concat(t, ' ') .. '}' end return kind(redis.pcall(unpack(ARGV)))";

    private static final String WITH_NUMBERS =
            "for i, a in ipairs(ARGV) do ARGV[i] = tonumber(a) or a end return redis.pcall(unpack(ARGV))";

    private Scripted() {}

    static Stream<Scenario> scripts(Subject subject) {
        Use plain = subject.uses().plain();
        List<Use> typical = Subject.admitted(Surroundings.typical(subject));
        Stream<Scenario> relayed = typical.stream()
                .flatMap(use -> relays(subject.trial(), use).stream().map(script -> scenario("EVAL", script, use)));
        if (subject.trial().followsResp2()) {
            // The client's protocol bears only on how the script's result reaches it.
            return relayed;
        }
        Stream<Scenario> types = typical.stream()
                .filter(Scripted::hasFixedTypes)
                .flatMap(use ->
                        Stream.of(scenario("EVAL", TYPES, use), scenario("EVAL", "redis.setresp(3) " + TYPES, use)));
        Stream<Scenario> numbers = Subject.admitted(plain.varyValues(Scripted::wholeNumbers)).stream()
                .filter(use -> Rule.of(use.command()) == null)
                .map(use -> scenario("EVAL", WITH_NUMBERS, use));
        return all(
                relayed,
                types,
                numbers,
                Stream.of(scenario("EVAL_RO", hasFixedTypes(plain) ? TYPES : "return 1", plain)));
    }

    /** From 8.1 on, Valkey's Lua keeps a table's keys in another order, which shows in a map that a script passes on. */
    private static List<String> relays(Trial trial, Use use) {
        boolean otherOrder = Stream.of(trial.server(), trial.reference())
                .map(Target::server)
                .anyMatch(Gate.parse("valkey >= 8.1")::admits);
        return otherOrder ? LuaSamples.relaysInOrder(use.command()) : LuaSamples.RELAYS;
    }

    /** Those that Lua holds exactly. */
    private static List<String> wholeNumbers(Meaning meaning) {
        return meaning.near().stream()
                .filter(value -> value.matches("-?\\d{1,15}"))
                .toList();
    }

    /** How long a page of a scan is, or a text of help, is each server's own choice. */
    private static boolean hasFixedTypes(Use use) {
        Rule rule = Rule.of(use.command());
        return rule != Rule.SCAN
                && (rule != Rule.SHAPE || !use.places(Use.Part.KEY).isEmpty());
    }

    private static Scenario scenario(String eval, String script, Use use) {
        List<String> keys = use.keys().stream().map(Word::text).toList();
        byte[][] command = use.command();
        Stream<byte[]> head = all(Stream.of(eval, script, String.valueOf(keys.size())), keys.stream())
                .map(Ascii::bytes);
        Stage stage = new Stage().fill(use).send(all(head, Stream.of(command)).toArray(byte[][]::new));
        // The judge cannot see that a script has left something to chance.
        boolean open = Nondeterminism.splitKey(command) != null || Nondeterminism.storesNearest(command);
        return (open ? stage : stage.readBack(use)).scenario();
    }
}
