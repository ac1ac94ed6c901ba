package dev.understudy.engine.internal.lua;

import java.util.List;

/** The {@code cjson} library, as Lua CJSON 2.1.0, with its settings. They last from one script to the next. */
final class JsonLibrary {
    private static final List<String> SWITCH = List.of("off", "on");
    private static final List<String> SWITCH_OR_NULL = List.of("off", "on", "null");

    /** A setting that is a number in a range, or one of some words of which the first two mean false and true. */
    static final class Option {
        static final int OFF = 0;
        static final int ON = 1;

        private final List<String> words;
        private final int min;
        private final int max;
        private int value;

        private Option(int value, List<String> words) {
            this(value, words, 0, words.size() - 1);
        }

        private Option(int value, int min, int max) {
            this(value, List.of(), min, max);
        }

        private Option(int value, List<String> words, int min, int max) {
            this.value = value;
            this.words = words;
            this.min = min;
            this.max = max;
        }

        int value() {
            return value;
        }

        private void read(LuaStack stack, int position) {
            if (words.isEmpty()) {
                int number = (int) LuaArguments.integer(stack, position);
                LuaArguments.require(
                        number >= min && number <= max, 1, "expected integer between " + min + " and " + max);
                value = number;
            } else if (stack.type(position) == LuaType.BOOLEAN) {
                value = stack.toBoolean(position) ? ON : OFF;
            } else {
                String word = LuaArguments.text(stack, position);
                LuaArguments.require(words.contains(word), position, "invalid option '" + word + "'");
                value = words.indexOf(word);
            }
        }

        private void push(LuaStack stack) {
            if (words.isEmpty()) {
                stack.push(value);
            } else if (value <= ON) {
                stack.push(value == ON);
            } else {
                stack.push(words.get(value));
            }
        }
    }

    final Option sparseAsObject = new Option(Option.OFF, SWITCH);
    final Option sparseRatio = new Option(2, 0, Integer.MAX_VALUE);
    final Option sparseSafe = new Option(10, 0, Integer.MAX_VALUE);
    final Option encodeDepth = new Option(1000, 1, Integer.MAX_VALUE);
    final Option decodeDepth = new Option(1000, 1, Integer.MAX_VALUE);
    final Option precision = new Option(14, 1, 14);
    final Option encodeInvalidNumbers = new Option(Option.OFF, SWITCH_OR_NULL);
    final Option decodeInvalidNumbers = new Option(Option.ON, SWITCH);

    private JsonLibrary() {}

    /** Pushes a library with settings of its own. This is also {@code cjson.new}. */
    static int push(LuaStack stack) {
        JsonLibrary json = new JsonLibrary();
        stack.pushTable();
        stack.define("encode", json::encode);
        stack.define("decode", json::decode);
        stack.define("encode_sparse_array", setting(json.sparseAsObject, json.sparseRatio, json.sparseSafe));
        stack.define("encode_max_depth", setting(json.encodeDepth));
        stack.define("decode_max_depth", setting(json.decodeDepth));
        stack.define("encode_number_precision", setting(json.precision));
        stack.define("encode_keep_buffer", setting(new Option(Option.ON, SWITCH))); // It changes no result.
        stack.define("encode_invalid_numbers", setting(json.encodeInvalidNumbers));
        stack.define("decode_invalid_numbers", setting(json.decodeInvalidNumbers));
        stack.define("new", JsonLibrary::push);
        stack.define("_NAME", "cjson");
        stack.define("_VERSION", "2.1.0");
        stack.pushNull();
        stack.setField("null");
        return 1;
    }

    /** cjson.encode(value) */
    private int encode(LuaStack stack) {
        LuaArguments.require(stack.top() == 1, 1, "expected 1 argument");
        stack.push(new JsonWriter(this, stack).write());
        return 1;
    }

    /** cjson.decode(text) */
    private int decode(LuaStack stack) {
        LuaArguments.require(stack.top() == 1, 1, "expected 1 argument");
        new JsonReader(this, stack, LuaArguments.bytes(stack, 1)).read();
        return 1;
    }

    /** A function that sets those of the options that it is given values for, and returns them all. */
    private static JavaFunction setting(Option... options) {
        return stack -> {
            LuaArguments.require(stack.top() <= options.length, options.length + 1, "found too many arguments");
            stack.setTop(options.length);
            for (int i = 0; i < options.length; i++) {
                if (!LuaArguments.isAbsent(stack, i + 1)) {
                    options[i].read(stack, i + 1);
                }
                options[i].push(stack);
            }
            return options.length;
        };
    }
}
