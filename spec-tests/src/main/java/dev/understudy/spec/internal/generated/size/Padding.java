package dev.understudy.spec.internal.generated.size;

import dev.understudy.core.internal.command.Family;
import dev.understudy.core.internal.dataset.KeyType;
import dev.understudy.resp.internal.Ascii;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The commands that bring one key into a form. Padding looks like the key's own data, numbers among numbers and places
 * among places, so that the case's commands still have something to work on.
 *
 * @param rank the key's place among those of its case. It shifts the padding, so that two keys share only part of theirs
 * @param maker the family of the command that created the key
 * @param commonScore the score that all members must have, where the case asks for ranges by name
 * @param quadratic whether the case has a command that needs the product of two strings' lengths in memory
 */
record Padding(
        Form form,
        String key,
        int rank,
        Content content,
        Family maker,
        @Nullable String commonScore,
        boolean quadratic) {

    /** Takes any member past 64 bytes. Digits sort before letters, so members keep their order. */
    static final String TAIL = "0".repeat(65);

    /** Twice this is past 128, where Redis gives up a compact sorted set, and still a compact set of integers. */
    private static final int EACH_SIDE = 70;
    /** Past 512, where Redis gives up a compact hash or set of integers. */
    private static final int MANY = 520;
    /** A node of a stream holds 100 entries. */
    private static final int ENTRIES = 110;
    /** A sparse HyperLogLog of so many elements would pass 3,000 bytes, so it is dense. */
    private static final int DENSE = 2000;

    private static final int STRING_BYTES = 9000;
    private static final int SHIFT = 25;
    private static final long FAR = 1_000_000;

    List<byte[][]> beforeCreation() {
        boolean needed = content.type() == KeyType.STREAM && form == Form.SURROUNDED && maker == Family.STREAM;
        return needed ? entries("0-") : List.of();
    }

    List<byte[][]> afterCreation() {
        if (form == Form.SHRUNK) {
            return thereAndBack();
        }
        int before = form == Form.SURROUNDED ? EACH_SIDE : 0;
        int after = form == Form.SURROUNDED ? EACH_SIDE : MANY;
        return switch (content.type()) {
            case STRING -> Collections.singletonList(string());
            case LIST ->
                before == 0
                        ? Collections.singletonList(command("RPUSH _", 0, after, i -> List.of(element(i))))
                        : List.of(
                                command("LPUSH _", before, 0, i -> List.of(element(i))),
                                command("RPUSH _", 0, after, i -> List.of(element(i))));
            case SET -> Collections.singletonList(command("SADD _", before, after, i -> List.of(member(i))));
            case HASH -> Collections.singletonList(command("HSET _", before, after, i -> List.of(member(i), "v" + i)));
            case ZSET ->
                Collections.singletonList(
                        maker == Family.GEO
                                ? command("GEOADD _", before, 2 * EACH_SIDE - before, this::place)
                                : command("ZADD _", before, after, i -> List.of(score(i), member(i))));
            case STREAM -> entries("9000000000000-");
        };
    }

    private List<byte[][]> thereAndBack() {
        String member = " long" + TAIL;
        return switch (content.type()) {
            case SET -> lines("SADD _" + member, "SREM _" + member);
            case HASH -> lines("HSET _" + member + " v", "HDEL _" + member);
            case ZSET -> lines("ZADD _ 0" + member, "ZREM _" + member);
            // It must outgrow a node of 8 KB.
            case LIST -> lines("RPUSH _ " + "x".repeat(STRING_BYTES), "RPOP _");
            // A server that holds it as a number, or inside its key, must now hold it as a string that can grow.
            case STRING -> Collections.singletonList(line("APPEND _ "));
            case STREAM -> List.of();
        };
    }

    private byte[][] string() {
        int length = quadratic ? 200 : STRING_BYTES + rank * SHIFT;
        if (content.isHyperLogLog()) {
            return command("PFADD _", 0, form == Form.FOLLOWED ? DENSE : EACH_SIDE, i -> List.of("e" + i));
        } else if (maker == Family.BITMAP && form == Form.FOLLOWED) {
            // Some servers store what SETBIT made in pieces, and leave out those that are all zeros.
            return line("SETBIT _ " + length * Byte.SIZE + " 1");
        }
        String filler = "padding-" + rank + "-";
        String text = filler.repeat(length / filler.length());
        byte[] name = Ascii.bytes(key);
        return form == Form.FOLLOWED
                ? new byte[][] {Ascii.bytes("APPEND"), name, Ascii.bytes(text)}
                : new byte[][] {
                    Ascii.bytes("SETRANGE"),
                    name,
                    Ascii.bytes(0),
                    Ascii.bytes(text + content.texts().get(0) + text)
                };
    }

    /** Negative numbers give members that sort before the case's own, and the others after. */
    private String member(int number) {
        if (content.numeric()) {
            return Long.toString(Long.signum(number) * FAR + number);
        }
        return (number < 0 ? "0pad" : "zzpad") + Math.abs(number);
    }

    /** Long enough for the padding to fill more than one of a list's nodes. */
    private String element(int number) {
        return member(number) + (content.numeric() ? ".5" : TAIL.substring(0, form == Form.FOLLOWED ? 10 : 55));
    }

    /** Far from the case's own, so that a range between or beside those stays empty. Followers tie in long runs. */
    private String score(int number) {
        if (commonScore != null) {
            return commonScore;
        }
        return Long.toString(Long.signum(number) * FAR + (form == Form.FOLLOWED ? number / 200 : number));
    }

    /** Steps that share no factor with the size of the map scatter the places, so that no two are equally far away. */
    private List<String> place(int number) {
        BigDecimal longitude = BigDecimal.valueOf(Math.floorMod(number * 104_729, 358_000) - 179_000, 3);
        BigDecimal latitude = BigDecimal.valueOf(Math.floorMod(number * 7_919, 160_000) - 80_000, 3);
        return List.of(longitude.toString(), latitude.toString(), member(number));
    }

    private List<byte[][]> entries(String time) {
        return IntStream.rangeClosed(1, ENTRIES)
                .mapToObj(i -> line("XADD _ " + time + i + " pad " + i))
                .toList();
    }

    /** The words, and then the arguments for so many negative and so many positive numbers. */
    private byte[][] command(String words, int negative, int positive, IntFunction<List<String>> arguments) {
        List<byte[]> command = new ArrayList<>(List.of(line(words)));
        for (int i = -negative; i <= positive; i++) {
            if (i != 0) {
                arguments.apply(i + Integer.signum(i) * rank * SHIFT).forEach(word -> command.add(Ascii.bytes(word)));
            }
        }
        return command.toArray(byte[][]::new);
    }

    private List<byte[][]> lines(String first, String second) {
        return List.of(line(first), line(second));
    }

    private byte[][] line(String words) {
        return KeyType.command(words, Ascii.bytes(key));
    }
}
