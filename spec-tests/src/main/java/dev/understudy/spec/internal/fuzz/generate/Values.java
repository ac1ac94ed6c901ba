package dev.understudy.spec.internal.fuzz.generate;

import java.util.List;

/** Arguments by what they mean. Most are ordinary and likely to meet each other; some lie on a boundary. One char a byte. */
final class Values {
    private static final List<String> BOUNDARY_INTEGERS = List.of(
            "127",
            "128",
            "-129",
            "255",
            "256",
            "32767",
            "65536",
            "2147483647",
            "2147483648",
            "-2147483648",
            "-2147483649",
            "4294967295",
            "4294967296",
            "9007199254740993",
            "4611686018427387904",
            "-4611686018427387905",
            "9223372036854775806",
            "9223372036854775807",
            "-9223372036854775807",
            "-9223372036854775808");

    private static final List<String> NOT_INTEGERS = List.of(
            "",
            " ",
            "x",
            "1.5",
            "1.0",
            "+1",
            "-0",
            "01",
            " 1",
            "1 ",
            "1e2",
            "0x10",
            "-",
            "9223372036854775808",
            "-9223372036854775809",
            "18446744073709551616");

    private static final List<String> BOUNDARY_REALS = List.of(
            "inf",
            "+inf",
            "-inf",
            "infinity",
            "nan",
            "-0",
            "0.0",
            "1e308",
            "-1e308",
            "1.7976931348623157e308",
            "1e309",
            "5e-324",
            "1e-400",
            "1e17",
            "1e21",
            "1e-7",
            "9007199254740993",
            "0.30000000000000004",
            ".5",
            "5.",
            "+3",
            "1E2",
            "0x1p3",
            "1e",
            "1.5x",
            "1d",
            "",
            " 1",
            "1 ");

    /** Past 64 bytes, Redis gives up a collection's compact encoding. */
    private static final String LONG = "long".repeat(17);

    private static final String LAST_ID = "18446744073709551615";

    private final SeededRandom random;
    private int newestId;
    /** How many members the largest collection was given, or 0 while all are small. */
    private int largest;

    Values(SeededRandom random) {
        this.random = random;
    }

    /** Starts on empty keys. */
    void reset() {
        newestId = 0;
        largest = 0;
    }

    /** From now on, some indexes, counts, scores and members reach into a collection of so many numbered members. */
    void reach(int members) {
        largest = Math.max(largest, members);
    }

    private boolean reaches() {
        return largest > 0 && random.chance(30);
    }

    /** Mostly in this range, both ends included. */
    String integer(int low, int high) {
        // A narrower range is that of a flag or a number of keys.
        if (high - low >= 5 && reaches()) {
            return random.number(low < 0 ? -largest - 1 : low, largest + 1);
        } else if (random.chance(90)) {
            return random.number(low, high);
        }
        return random.chance(25)
                ? random.number(-2, 2)
                : random.pick(random.chance(70) ? BOUNDARY_INTEGERS : NOT_INTEGERS);
    }

    String real() {
        return random.chance(88) ? score() : random.pick(BOUNDARY_REALS);
    }

    /** A real that every command takes. */
    String score() {
        if (reaches()) {
            return random.number(0, largest + 1);
        }
        return random.chance(70)
                ? random.number(-2, 5)
                : random.pick("0.1", "0.5", "1.5", "-2.25", "3.14159", "1e3", "100");
    }

    /** A member, field or list element. No other one starts with z, since SORT ALPHA stops reading at a zero byte. */
    String member() {
        if (reaches()) {
            return random.pick("m", "m", "") + random.number(1, largest + 1);
        } else if (random.chance(65)) {
            return random.pick("a", "b", "c", "d", "e");
        }
        return random.chance(75)
                ? random.number(0, 3)
                : random.pick("", "ab", "B", "-1", "1.5", "01", "z\0\377", LONG, "9223372036854775807");
    }

    /** The value of a string or a field. */
    String content() {
        return switch (random.between(0, 5)) {
            case 0 -> integer(-10, 100);
            case 1 -> real();
            case 2 -> member();
            case 3 -> random.pick("hello", "hello world", "ohmytext", "mynewtext", "a\r\nb");
            default -> bits();
        };
    }

    /** Mostly short but now and then many words long, often with runs of set or clear bits. */
    String bits() {
        StringBuilder bytes = new StringBuilder();
        int run = random.pick(List.of(0, 0xff, -1));
        for (int length = random.between(0, random.chance(85) ? 10 : random.chance(90) ? 80 : 1100);
                length > 0;
                length--) {
            bytes.append((char) (run < 0 || random.chance(length > 80 ? 0.2 : 12) ? random.between(0, 0xff) : run));
        }
        return bytes.toString();
    }

    String junk() {
        return random.pick(random.pick(
                List.of(BOUNDARY_INTEGERS, NOT_INTEGERS, BOUNDARY_REALS, List.of("0", "1", "-1", "nope", "*", "("))));
    }

    /** One end of a range of scores, mostly the lower or the upper as asked. */
    String scoreBound(boolean lower) {
        if (random.chance(30)) {
            return lower == random.chance(92) ? "-inf" : "+inf";
        }
        return (random.chance(30) ? "(" : "")
                + (random.chance(40) ? real() : lower ? random.number(-2, 2) : random.number(1, 5));
    }

    String lexBound(boolean lower) {
        if (random.chance(35)) {
            return lower == random.chance(90) ? "-" : "+";
        }
        return random.chance(94) ? random.pick("[", "(") + member() : random.pick("a", "", "-a", "+a");
    }

    /**
     * A time to live that is over already, refused, or distant. Distant ones are all different, because whether GT finds
     * a second equal one greater depends on a tick of the clock.
     */
    String timeToLive(boolean millis) {
        if (random.chance(85)) {
            return random.number(10_000_000, 999_999_999) + (millis ? random.number(100, 999) : "");
        }
        return random.pick(
                "0",
                "-1",
                "-100",
                "9223372036854775807",
                "-9223372036854775808",
                "9223372036854775806",
                "1.5",
                "x",
                "");
    }

    /** A moment in 2100, or one that is long past or refused. */
    String deadline(boolean millis) {
        if (random.chance(80)) {
            return "410244480" + random.number(0, 2) + (millis ? random.pick("000", "499", "500") : "");
        }
        return random.pick(
                "0",
                "1",
                "-1",
                "1000000000",
                "9223372036854775",
                "9223372036854776",
                "9223372036854775807",
                "-9223372036854775808",
                "x");
    }

    String pattern() {
        return random.pick(
                "*", "*", "a*", "?", "*1", "s*", "[a-c]", "[^a]*", "*[12]", "[c-a]", "\\a", "a", "", "[", "*\\", "[a-",
                "??*");
    }

    /** An ID past all that were handed out so far. */
    String nextId() {
        newestId += random.between(1, 2);
        return newestId + "-" + random.pick("0", "0", "1");
    }

    /** Mostly an ID that an entry may have. */
    String id() {
        if (random.chance(90)) {
            return random.number(0, random.chance(70) ? 8 : newestId + 1) + random.pick("-0", "-0", "-1", "");
        }
        return random.pick(
                "0",
                "0-0",
                "0-1",
                "-",
                "+",
                "$",
                ">",
                "1-",
                "-1",
                "1-x",
                "1-1-1",
                "",
                "(1",
                // No later XADD asks for 0-*, whose error after this ID would depend on a stale errno.
                "0-" + LAST_ID,
                LAST_ID,
                LAST_ID + "-" + LAST_ID,
                "18446744073709551616");
    }

    String idBound(boolean lower) {
        return random.chance(50) ? (lower ? "-" : "+") : (random.chance(25) ? "(" : "") + id();
    }

    /** A place in Sicily, so that searches find something. */
    String longitude() {
        return random.number(13, 15) + "." + random.number(0, 99_999);
    }

    String latitude() {
        return random.number(37, 38) + "." + random.number(0, 99_999);
    }
}
