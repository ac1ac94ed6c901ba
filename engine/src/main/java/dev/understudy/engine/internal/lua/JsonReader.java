package dev.understudy.engine.internal.lua;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.engine.internal.data.Doubles;
import dev.understudy.resp.internal.Ascii;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Parses JSON and pushes its value. Like Lua CJSON, it takes a NUL for the end, and any number that C can read. */
final class JsonReader {
    private static final Pattern C_NUMBER = Pattern.compile(
            "[+-]?(?:inf(?:inity)?|(nan)|0x(?:\\p{XDigit}+\\.?\\p{XDigit}*|\\.\\p{XDigit}+)(?:p[+-]?\\d+)?"
                    + "|(?:\\d+\\.?\\d*|\\.\\d+)(?:e[+-]?\\d+)?)",
            Pattern.CASE_INSENSITIVE);
    private static final Pattern BEYOND_JSON = Pattern.compile("\\+|-?(?:0[x\\d]|inf|nan)", Pattern.CASE_INSENSITIVE);
    private static final int UNICODE_ESCAPE_LENGTH = 6;

    /** Named as error messages name them. */
    private enum Token {
        T_OBJ_BEGIN,
        T_OBJ_END,
        T_ARR_BEGIN,
        T_ARR_END,
        T_COLON,
        T_COMMA,
        T_STRING,
        T_NUMBER,
        T_BOOLEAN,
        T_NULL,
        T_END
    }

    private final JsonLibrary settings;
    private final LuaStack stack;
    private final byte[] bytes;
    private final String text;
    private int position;
    private int tokenStart;
    private String expected = "";

    JsonReader(JsonLibrary settings, LuaStack stack, byte[] bytes) {
        this.settings = settings;
        this.stack = stack;
        this.bytes = bytes;
        this.text = Ascii.text(bytes);
    }

    void read() {
        if (bytes.length >= 2 && (bytes[0] == 0 || bytes[1] == 0)) {
            throw LuaError.located("JSON parser does not support UTF-16 or UTF-32");
        }
        value(next("value"), 0);
        require(next("the end"), Token.T_END);
    }

    private void value(Token token, int depth) {
        switch (token) {
            case T_STRING, T_NUMBER, T_BOOLEAN, T_NULL -> {}
            case T_OBJ_BEGIN -> object(depth + 1);
            case T_ARR_BEGIN -> array(depth + 1);
            default -> throw unexpected(token.name(), tokenStart);
        }
    }

    private void object(int depth) {
        open(depth);
        Token token = next("object key string");
        if (token == Token.T_OBJ_END) {
            return;
        }
        while (true) {
            require(token, Token.T_STRING);
            require(next("colon"), Token.T_COLON);
            value(next("value"), depth);
            stack.setEntry();
            if (closes(next("comma or object end"), Token.T_OBJ_END)) {
                return;
            }
            token = next("object key string");
        }
    }

    private void array(int depth) {
        open(depth);
        Token token = next("value");
        if (token == Token.T_ARR_END) {
            return;
        }
        for (int index = 1; ; index++) {
            value(token, depth);
            stack.setElement(index);
            if (closes(next("comma or array end"), Token.T_ARR_END)) {
                return;
            }
            token = next("value");
        }
    }

    private void open(int depth) {
        if (depth > settings.decodeDepth.value() || !stack.reserve(3)) {
            throw LuaError.located("Found too many nested data structures (" + depth + ") at character " + position);
        }
        stack.pushTable();
    }

    private boolean closes(Token token, Token end) {
        if (token != end) {
            require(token, Token.T_COMMA);
        }
        return token == end;
    }

    private void require(Token token, Token wanted) {
        if (token != wanted) {
            throw unexpected(token.name(), tokenStart);
        }
    }

    /** Reads a token, and pushes its value if it has one. */
    private Token next(String expectation) {
        expected = expectation;
        while (at(position) == ' ' || at(position) == '\t' || at(position) == '\n' || at(position) == '\r') {
            position++;
        }
        tokenStart = position;
        return switch (at(position++)) {
            case 0 -> Token.T_END;
            case '{' -> Token.T_OBJ_BEGIN;
            case '}' -> Token.T_OBJ_END;
            case '[' -> Token.T_ARR_BEGIN;
            case ']' -> Token.T_ARR_END;
            case ':' -> Token.T_COLON;
            case ',' -> Token.T_COMMA;
            case '"' -> string();
            default -> word();
        };
    }

    private Token word() {
        if (skip("true") || skip("false")) {
            stack.push(at(tokenStart) == 't');
            return Token.T_BOOLEAN;
        } else if (skip("null")) {
            stack.pushNull();
            return Token.T_NULL;
        }
        boolean startsAsJson = at(tokenStart) == '-' || (at(tokenStart) >= '0' && at(tokenStart) <= '9');
        boolean beyondJson = here(BEYOND_JSON).lookingAt();
        boolean allowed = beyondJson ? settings.decodeInvalidNumbers.value() == JsonLibrary.Option.ON : startsAsJson;
        Matcher number = here(C_NUMBER);
        if (!allowed || !number.lookingAt()) {
            throw unexpected(allowed || startsAsJson ? "invalid number" : "invalid token", tokenStart);
        }
        position = number.end();
        stack.push(number.group(1) != null ? Double.NaN : Doubles.parseLeniently(Ascii.bytes(number.group()), 0));
        return Token.T_NUMBER;
    }

    private Matcher here(Pattern pattern) {
        return pattern.matcher(text).region(tokenStart, text.length());
    }

    private boolean skip(String word) {
        boolean found = text.startsWith(word, tokenStart);
        if (found) {
            position = tokenStart + word.length();
        }
        return found;
    }

    private Token string() {
        LuaBuffer out = new LuaBuffer(stack);
        while (at(position) != '"') {
            if (at(position) == 0) {
                throw unexpected("unexpected end of string", position);
            } else if (at(position) != '\\') {
                out.add(bytes[position++]);
            } else if (at(position + 1) == 'u') {
                out.add(unicodeEscape().getBytes(UTF_8));
            } else {
                int escape = JsonWriter.ESCAPE_LETTERS.indexOf(at(position + 1));
                if (escape < 0) {
                    throw unexpected("invalid escape code", position);
                }
                out.add(JsonWriter.ESCAPED.charAt(escape));
                position += 2;
            }
        }
        position++;
        stack.push(out.toBytes());
        return Token.T_STRING;
    }

    /** Reads one escape, or the two of a surrogate pair. */
    private String unicodeEscape() {
        char first = codeUnit(position);
        String units = Character.isHighSurrogate(first)
                ? "" + first + codeUnit(position + UNICODE_ESCAPE_LENGTH)
                : String.valueOf(first);
        if (Character.getType(units.codePointAt(0)) == Character.SURROGATE) {
            throw unexpected("invalid unicode escape code", position);
        }
        position += units.length() * UNICODE_ESCAPE_LENGTH;
        return units;
    }

    private char codeUnit(int start) {
        int end = start + UNICODE_ESCAPE_LENGTH;
        if (!text.startsWith("\\u", start)
                || !IntStream.range(start + 2, end).map(this::at).allMatch(HexFormat::isHexDigit)) {
            throw unexpected("invalid unicode escape code", position);
        }
        return (char) HexFormat.fromHexDigits(text, start + 2, end);
    }

    private int at(int index) {
        return index < bytes.length ? bytes[index] & 0xff : 0;
    }

    private LuaError unexpected(String found, int index) {
        return LuaError.located("Expected " + expected + " but found " + found + " at character " + (index + 1));
    }
}
