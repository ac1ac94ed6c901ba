package dev.understudy.spec.internal.importing.shell;

import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Works out what redis-cli sends, from its arguments and its input. Which server it is sent to does not matter. */
final class CliArguments {
    private static final Pattern WITH_VALUE = Pattern.compile("[hpsautirnXdD]|user|pass|sni|cacert(dir)?|cert|key|name"
            + "|tls-cipher(s|suites)|show-pushes|pipe-timeout|host|port");
    private static final Pattern SWITCH = Pattern.compile(
            "[2346cex]|tls|insecure|askpass|(no-)?raw|csv|(quoted-)?json|quoted-input|verbose|no-auth-warning|pipe");
    private static final Pattern URI_DATABASE = Pattern.compile("\\w++://[^/]*+/(.+)");
    private static final int MAX_REPEATS = 100;

    private final Map<String, ShellWord> options = new HashMap<>();
    private @Nullable String flaw;

    private CliArguments() {}

    /**
     * @param input what it is given to read, or null for the terminal
     * @param shown whether its output goes to the terminal
     */
    static Invocation read(List<ShellWord> arguments, @Nullable ShellWord input, boolean shown) {
        CliArguments cli = new CliArguments();
        Deque<ShellWord> rest = new ArrayDeque<>(arguments);
        while (!rest.isEmpty() && rest.element().bytes().startsWith("-")) {
            String option = rest.remove().bytes();
            // A typesetter makes one dash of two.
            String name = option.replaceFirst("--?", "");
            if (WITH_VALUE.matcher(name).matches() && !rest.isEmpty()) {
                cli.options.put(name, rest.remove());
            } else if (SWITCH.matcher(name).matches()) {
                cli.options.put(name, new ShellWord("", null));
            } else {
                String shownOption = option.startsWith("--")
                        ? option.split("=", 2)[0]
                        : option.substring(0, Math.min(2, option.length()));
                return Invocation.unknown(
                        "redis-cli " + Ascii.decoded(shownOption),
                        "has an option that does not send a command as written");
            }
        }
        List<String> commands =
                rest.isEmpty() && !cli.has("x") ? cli.commandsIn(input) : cli.repeated(cli.command(rest, input));
        String database = cli.database();
        Invocation.Output output = cli.has("csv") || cli.has("json") || cli.has("quoted-json") || cli.has("d")
                ? Invocation.Output.OTHER_NOTATION
                : Invocation.Output.REPLIES;
        return new Invocation(
                commands, database, shown && !cli.has("pipe") ? output : Invocation.Output.NOTHING, cli.flaw);
    }

    private boolean has(String option) {
        return options.containsKey(option);
    }

    private String command(Deque<ShellWord> words, @Nullable ShellWord input) {
        ShellWord tag = options.get("X");
        ShellWord read = Objects.requireNonNullElse(input, ShellWord.unknown("reads an argument from the keyboard"));
        List<byte[]> command = new ArrayList<>();
        for (ShellWord word : words) {
            String bytes = valueOf(word.equals(tag) ? read : word);
            command.add(has("quoted-input") && !word.equals(tag) ? unquoted(bytes) : Ascii.bytes(bytes));
            if (word.equals(tag)) {
                tag = null;
            }
        }
        if (has("x")) {
            command.add(Ascii.bytes(valueOf(read)));
        }
        return CliQuoting.join(command.toArray(byte[][]::new));
    }

    private byte[] unquoted(String bytes) {
        byte[][] words = split(bytes);
        if (words.length != 1) {
            refuse("has an argument that --quoted-input does not take");
        }
        return words.length == 1 ? words[0] : Ascii.bytes(bytes);
    }

    private List<String> commandsIn(@Nullable ShellWord input) {
        if (input == null) {
            return List.of();
        } else if (valueOf(input).startsWith("*")) {
            refuse("is given RESP, not commands as they are typed");
            return List.of("redis-cli --pipe");
        }
        List<String> commands = input.bytes()
                .lines()
                .filter(line -> !line.isBlank() && !line.stripLeading().startsWith("#"))
                .map(line -> CliQuoting.join(split(line)))
                .toList();
        return commands.isEmpty() && flaw != null ? List.of("redis-cli") : commands;
    }

    private byte[][] split(String bytes) {
        try {
            return CliQuoting.split(Ascii.bytes(bytes));
        } catch (IllegalArgumentException e) {
            refuse("is in input that cannot be read: " + e.getMessage());
            return new byte[][] {Ascii.bytes(bytes.strip().split("\\s", 2)[0])};
        }
    }

    private List<String> repeated(String command) {
        String count = option("r", "1");
        if (!count.matches("[1-9]\\d{0,2}") || Integer.parseInt(count) > MAX_REPEATS) {
            refuse("is repeated more than " + MAX_REPEATS + " times");
        } else if (has("i") && !count.equals("1")) {
            refuse("is repeated at intervals");
        }
        return Collections.nCopies(flaw == null ? Integer.parseInt(count) : 1, command);
    }

    private String database() {
        Matcher uri = URI_DATABASE.matcher(
                has("u") ? Objects.requireNonNull(options.get("u")).bytes() : "");
        String database = option("n", uri.matches() ? uri.group(1) : "0");
        if (!database.matches("\\d{1,4}")) {
            refuse("names no database that we can tell");
            return "0";
        }
        return String.valueOf(Integer.parseInt(database));
    }

    private String option(String name, String otherwise) {
        ShellWord value = options.get(name);
        return value == null ? otherwise : valueOf(value);
    }

    private String valueOf(ShellWord word) {
        if (word.flaw() != null) {
            refuse(word.flaw());
        }
        return word.bytes();
    }

    private void refuse(String reason) {
        flaw = flaw == null ? reason : flaw;
    }
}
