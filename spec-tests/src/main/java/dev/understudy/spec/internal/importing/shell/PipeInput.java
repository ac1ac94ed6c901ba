package dev.understudy.spec.internal.importing.shell;

import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What echo, printf and cat write into a pipe. We know the output of no other program. */
final class PipeInput {
    static final ShellWord UNKNOWN = ShellWord.unknown("reads the output of another command");

    private static final Pattern CONVERSION = Pattern.compile("%.?");
    private static final int MAX_BYTES = 1 << 20;

    private PipeInput() {}

    /** @param input what the program itself reads, or null */
    static ShellWord writtenBy(List<ShellWord> words, @Nullable ShellWord input) {
        if (words.isEmpty()) {
            return UNKNOWN;
        }
        List<String> arguments = words.stream().skip(1).map(ShellWord::bytes).toList();
        ShellWord written = switch (words.get(0).bytes()) {
            case "echo" -> echo(arguments);
            case "printf" -> arguments.isEmpty() || arguments.get(0).startsWith("-") ? UNKNOWN : printf(arguments);
            case "cat" ->
                arguments.isEmpty() && input != null
                        ? input
                        : ShellWord.unknown("reads a file that the page does not show");
            default -> UNKNOWN;
        };
        return words.stream()
                .map(ShellWord::flaw)
                .filter(Objects::nonNull)
                .findFirst()
                .map(flaw -> new ShellWord(written.bytes(), flaw))
                .orElse(written);
    }

    private static ShellWord echo(List<String> arguments) {
        List<String> flags =
                arguments.stream().takeWhile(word -> word.matches("-[neE]++")).toList();
        String letters = String.join("", flags);
        String text = arguments.stream().skip(flags.size()).collect(Collectors.joining(" "));
        String unescaped = Backslashes.inEcho(text);
        String end = letters.contains("n") ? "" : "\n";
        if (text.contains("\\c") || (!letters.matches(".*[eE].*") && !unescaped.equals(text))) {
            return new ShellWord(text + end, "is echoed with a backslash, which shells read in different ways");
        }
        return new ShellWord((letters.lastIndexOf('e') > letters.lastIndexOf('E') ? unescaped : text) + end, null);
    }

    /** The format is used again for as long as arguments are left. */
    private static ShellWord printf(List<String> arguments) {
        Iterator<String> rest = arguments.iterator();
        String format = rest.next();
        StringBuilder out = new StringBuilder();
        boolean consumes = false;
        do {
            Matcher conversion = CONVERSION.matcher(format);
            int from = 0;
            while (conversion.find()) {
                out.append(Backslashes.inString(format.substring(from, conversion.start())));
                from = conversion.end();
                if (conversion.group().equals("%%")) {
                    out.append('%');
                } else if (conversion.group().equals("%s")) {
                    out.append(rest.hasNext() ? rest.next() : "");
                    consumes = true;
                } else {
                    return UNKNOWN;
                }
            }
            out.append(Backslashes.inString(format.substring(from)));
        } while (consumes && rest.hasNext() && out.length() <= MAX_BYTES);
        return out.length() > MAX_BYTES || format.contains("\\c") ? UNKNOWN : new ShellWord(out.toString(), null);
    }
}
