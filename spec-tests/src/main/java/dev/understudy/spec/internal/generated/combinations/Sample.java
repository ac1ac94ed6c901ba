package dev.understudy.spec.internal.generated.combinations;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.engine.internal.Resources;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A row of samples.txt: what a key of some name holds. */
record Sample(List<byte[][]> filling, Type type) {
    /** How to read and to change the samples of one type. */
    record Type(List<byte[][]> reading, List<byte[][]> changing) {
        static final Type NONE = new Type(List.of(), List.of());
    }

    /** Parts a sample's name from what tells its copies apart, as in {@code list#2}. */
    static final char COPY = '#';

    private static final Sample NONE = new Sample(List.of(), Type.NONE);
    private static final Map<String, Sample> TABLE = readTable();

    /** Any name that the table lacks is that of a missing key. */
    static Sample named(String key) {
        int copy = key.indexOf(COPY);
        return TABLE.getOrDefault(copy < 0 ? key : key.substring(0, copy), NONE);
    }

    /** Whether it fills the keys that a pattern finds, and so has no one key to read back. */
    boolean isOfPattern() {
        return type.reading().isEmpty() && !filling.isEmpty();
    }

    /** The command with the key in place of {@code _}. */
    static byte[][] on(String key, byte[][] template) {
        byte[][] command = template.clone();
        for (int i = 1; i < command.length; i++) {
            if (command[i].length == 1 && command[i][0] == '_') {
                command[i] = Ascii.bytes(key);
            }
        }
        return command;
    }

    private static Map<String, Sample> readTable() {
        Map<String, Sample> table = new HashMap<>();
        Type type = Type.NONE;
        for (String line : new String(Resources.read(Sample.class, "samples.txt"), UTF_8).split("\\R+", -1)) {
            if (line.startsWith("[")) {
                String[] halves = line.substring(1, line.length() - 1).split("\\|", 2);
                type = new Type(commands(halves[0]), commands(halves[1]));
            } else if (!line.isEmpty() && !line.startsWith("#")) {
                String[] row = (line + " ").split(" +", 2);
                table.put(row[0], new Sample(commands(row[1]), type));
            }
        }
        return table;
    }

    private static List<byte[][]> commands(String text) {
        return Stream.of(text.split(";", -1))
                .filter(line -> !line.isBlank())
                .map(CliQuoting::split)
                .toList();
    }
}
