package dev.understudy.resp.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.resp.internal.text.Escapes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.StringJoiner;

/**
 * The quoting of redis-cli, which inline commands share. Double quotes take {@code \xff}, {@code \n}, {@code \r},
 * {@code \t}, {@code \b} and {@code \a}; single quotes take only {@code \'}.
 */
public final class CliQuoting {
    private final byte[] line;

    /** No word is longer than the line. */
    private final byte[] word;

    private int length;
    private int position;

    private CliQuoting(byte[] line) {
        this.line = line;
        this.word = new byte[line.length];
    }

    /** Splits a typed line, taken as UTF-8. */
    public static byte[][] split(String line) {
        return split(line.getBytes(UTF_8));
    }

    /**
     * Splits a line into arguments.
     *
     * @throws IllegalArgumentException if a quote is left open, or text follows a closing quote directly
     */
    public static byte[][] split(byte[] line) {
        return new CliQuoting(line).words();
    }

    /** A line that {@link #split} turns back into these arguments, quoted only where needed. */
    public static String join(byte[][] arguments) {
        StringJoiner line = new StringJoiner(" ");
        for (byte[] argument : arguments) {
            line.add(isBare(argument) ? Ascii.text(argument) : quote(argument));
        }
        return line.toString();
    }

    public static String quote(byte[] bytes) {
        return Escapes.quote(bytes);
    }

    /** What {@link #quote} puts between the quotes. */
    public static String escape(byte[] bytes) {
        String quoted = quote(bytes);
        return quoted.substring(1, quoted.length() - 1);
    }

    private static boolean isBare(byte[] argument) {
        for (byte b : argument) {
            if (b <= ' ' || b > '~' || b == '"' || b == '\'' || b == '\\') {
                return false;
            }
        }
        return argument.length > 0;
    }

    private byte[][] words() {
        List<byte[]> words = new ArrayList<>();
        while (position < line.length) {
            if (isSpace(line[position])) {
                position++;
            } else {
                words.add(nextWord());
            }
        }
        return words.toArray(new byte[0][]);
    }

    private byte[] nextWord() {
        length = 0;
        while (position < line.length) {
            byte b = line[position++];
            if (b == '"' || b == '\'') {
                readQuoted(b);
                break;
            }
            // A vertical tab or form feed is skipped between words, but does not end one.
            if (b == ' ' || b == '\t' || b == '\n' || b == '\r') {
                break;
            }
            word[length++] = b;
        }
        return Arrays.copyOf(word, length);
    }

    private void readQuoted(byte quote) {
        while (position < line.length) {
            byte b = line[position++];
            if (b == quote) {
                if (position < line.length && !isSpace(line[position])) {
                    throw new IllegalArgumentException("a closing quote must be followed by a space");
                }
                return;
            }
            boolean escapes = b == '\\' && position < line.length && (quote == '"' || line[position] == '\'');
            word[length++] = (byte) (escapes ? readEscape() : b);
        }
        throw new IllegalArgumentException("a " + (char) quote + " quote is never closed");
    }

    private int readEscape() {
        byte letter = line[position++];
        if (letter == 'x' && isHex(position) && isHex(position + 1)) {
            int value = HexFormat.fromHexDigit(line[position]) << 4 | HexFormat.fromHexDigit(line[position + 1]);
            position += 2;
            return value;
        }
        return Escapes.unescape(letter);
    }

    private boolean isHex(int index) {
        return index < line.length && HexFormat.isHexDigit(line[index]);
    }

    private static boolean isSpace(byte b) {
        return b == ' ' || (b >= '\t' && b <= '\r');
    }
}
