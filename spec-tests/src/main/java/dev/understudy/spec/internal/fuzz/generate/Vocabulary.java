package dev.understudy.spec.internal.fuzz.generate;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Chooses the value for a parameter. The grammar gives only a type and a name, so the meaning is read from the name. */
final class Vocabulary {
    private final SeededRandom random;
    private final Values values;
    private final Payloads payloads;
    private String latestKey = "";

    Vocabulary(SeededRandom random, Values values, Payloads payloads) {
        this.random = random;
        this.values = values;
        this.payloads = payloads;
    }

    /** @param tokens the keywords that this use of the command has */
    String valueFor(CommandSyntax command, Parameter parameter, Set<String> tokens) {
        String name = parameter.name();
        if (parameter.type().equals("key")) {
            boolean lex = (command.name().contains("lex") || tokens.contains("BYLEX")) && !name.equals("dst");
            return lex ? KeyPool.LEX.get(random.chance(90) ? 0 : random.between(1, 2)) : key(command);
        }
        String value = switch (command.family()) {
            case "bitmap" -> bitmap(name);
            case "sorted-set" -> sortedSet(command.name(), name, tokens);
            case "stream" -> stream(command.name(), name, tokens);
            case "geo" -> geo(name);
            case "scripting" -> LuaSamples.valueFor(name, random);
            default -> null;
        };
        return value != null ? value : common(command.name(), parameter);
    }

    /** Often the key just used, so that what one command did is seen by the next, and a destination is also a source. */
    private String key(CommandSyntax command) {
        if (random.chance(70) || KeyPool.kindsFor(command).stream().noneMatch(latestKey::startsWith)) {
            latestKey = KeyPool.pick(command, random);
        }
        return latestKey;
    }

    private String common(String command, Parameter parameter) {
        String name = parameter.name();
        return switch (name) {
            case "seconds", "milliseconds" ->
                parameter.token().equals("IDLETIME") ? values.integer(0, 100) : values.timeToLive(name.startsWith("m"));
            case "ttl" -> random.chance(50) ? "0" : random.chance(50) ? values.timeToLive(true) : values.deadline(true);
            case "timeout" -> random.chance(90) ? "0.002" : random.pick("-1", "x", "", "nan");
            case "db", "destination-db", "index1", "index2" -> database();
            case "index" -> command.equals("select") ? database() : values.integer(-6, 6);
            case "cursor" -> random.chance(85) ? "0" : values.integer(1, 7);
            case "count" ->
                command.contains("rand") || command.equals("lrem")
                        ? values.integer(-6, 9)
                        : values.integer(random.chance(80) ? 1 : -1, 6);
            case "start" -> values.integer(random.chance(60) ? 0 : -8, random.chance(70) ? 2 : 12);
            case "stop", "end" -> values.integer(random.chance(70) ? -3 : -12, 8);
            case "rank", "increment", "decrement" ->
                parameter.type().equals("double") ? values.real() : values.integer(-3, 4);
            case "offset" -> values.integer(0, command.equals("setrange") ? 20 : 3);
            case "type" -> random.pick("string", "list", "set", "hash", "zset", "stream", "STRING", "nope");
            case "serialized-value" ->
                random.chance(10)
                        ? values.bits()
                        : random.pick(
                                command.equals("restore") == random.chance(95)
                                        ? payloads.values()
                                        : payloads.functions());
            case "value", "message" -> values.content();
            default ->
                switch (parameter.type()) {
                    case "integer" -> values.integer(0, 4);
                    case "double" -> values.real();
                    case "unix-time" -> values.deadline(name.contains("milli"));
                    case "pattern" ->
                        command.startsWith("sort")
                                ? random.pick("#", "nosort", "str*", "str*", "hash*->a", "hash*->", "list*", "none*")
                                : values.pattern();
                    default -> values.member();
                };
        };
    }

    private @Nullable String bitmap(String name) {
        return switch (name) {
            case "operation" -> random.pick("AND", "OR", "XOR", "NOT", "and", "or", "xor", "NAND");
            case "encoding" ->
                random.pick("i", "u")
                        + (random.chance(60)
                                ? random.number(1, 64)
                                : random.pick("1", "8", "32", "63", "64", "0", "65", ""));
            case "offset" -> (random.chance(12) ? "#" : "") + values.integer(0, random.chance(90) ? 70 : 700);
            case "bit" -> values.integer(0, 1);
            case "value" ->
                random.chance(75) ? random.number(0, 1) : random.chance(50) ? values.integer(-300, 300) : values.junk();
            case "increment" -> random.chance(75) ? values.integer(-300, 300) : values.junk();
            case "start", "end" -> random.chance(40) ? values.integer(-100, 100) : null;
            default -> null;
        };
    }

    private @Nullable String sortedSet(String command, String name, Set<String> tokens) {
        if (name.equals("increment") || name.equals("weight")) {
            return values.real();
        } else if (!List.of("min", "max", "start", "stop").contains(name)) {
            return null;
        }
        boolean first = name.equals("min") || name.equals("start");
        boolean lower = first != tokens.contains("REV");
        if (command.contains("lex") || tokens.contains("BYLEX")) {
            return values.lexBound(lower);
        } else if (command.contains("score") || command.equals("zcount") || tokens.contains("BYSCORE")) {
            return values.scoreBound(lower);
        }
        return first ? values.integer(-6, 3) : values.integer(-3, 7);
    }

    private @Nullable String stream(String command, String name, Set<String> tokens) {
        return switch (name) {
            case "group", "groupname" -> random.chance(88) ? "g1" : random.pick("g2", "g2", "");
            case "consumer", "consumername" -> random.pick("c1", "c1", "c2", "c3");
            case "start", "end" -> values.idBound(name.equals("start"));
            case "threshold" -> tokens.contains("MINID") ? values.id() : values.integer(0, 8);
            case "min-idle-time" -> random.chance(75) ? "0" : random.pick("5000000", "5000000", "-1", "x");
            case "ms" -> random.pick("0", "1000", "10000000", "10000000", "-1", "x");
            case "milliseconds" -> random.chance(90) ? "1" : random.pick("-1", "x", "1.5");
            case "entries-added", "entries-read" -> values.integer(-1, 12);
            case "last-id" -> random.chance(70) ? values.nextId() : values.id();
            case "id" -> entryId(command);
            default -> name.endsWith("id") ? values.id() : null;
        };
    }

    private String entryId(String command) {
        return switch (command) {
            case "xadd" ->
                random.chance(15)
                        ? values.id()
                        : random.chance(80) ? values.nextId() : values.nextId().replaceAll("-.*", "-*");
            case "xreadgroup" -> random.chance(60) ? ">" : values.id();
            case "xread" -> random.chance(10) ? "$" : values.id();
            default -> values.id();
        };
    }

    private @Nullable String geo(String name) {
        boolean usual = random.chance(92);
        return switch (name) {
            case "longitude" ->
                usual ? values.longitude() : random.pick("180", "-180", "179.9999", "180.0001", "0", "x", "inf");
            case "latitude" ->
                usual ? values.latitude() : random.pick("85.05112878", "-85.05112878", "85.06", "-80", "0", "nan");
            case "radius", "width", "height" ->
                usual
                        ? random.pick("50", "100", "200.5", "500", "100000", "400000")
                        : random.pick("0", "-1", "1e9", "0.001", "x");
            default -> null;
        };
    }

    private String database() {
        return random.chance(85) ? random.pick("0", "0", "1") : random.pick("15", "-1", "1000000", "4294967296", "x");
    }
}
