package dev.understudy.engine.internal.commands.scripting;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.data.Bytes;
import java.util.List;
import java.util.regex.Pattern;

/** A library of functions, with the source that FUNCTION LOAD was given. */
record Library(String name, Bytes source, List<Script> functions) {
    private static final Pattern NAME = Pattern.compile("\\w+");

    List<String> functionNames() {
        return functions.stream().map(Script::name).toList();
    }

    static void checkName(String name) {
        if (!isName(name)) {
            throw new CommandException(badName("Library"));
        }
    }

    /** Functions are named by the same rule as libraries. */
    static boolean isName(String name) {
        return NAME.matcher(name).matches();
    }

    static String badName(String kind) {
        return "ERR " + kind
                + " names can only contain letters, numbers, or underscores(_) and must be at least one character long";
    }
}
