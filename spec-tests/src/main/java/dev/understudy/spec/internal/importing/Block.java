package dev.understudy.spec.internal.importing;

import java.util.List;
import java.util.regex.Pattern;

/** Lines of a page that are of one kind and under one heading, which is empty if there is none. */
record Block(Kind kind, String heading, List<Line> lines) {
    /** How much a line must show to be taken for a command. */
    enum Kind {
        /** Marked as code, in no language other than a terminal's: a command's name is enough. */
        CODE,
        /** Not marked at all: a line without a prompt must not read as prose. */
        TEXT,
        /** Marked as something else: only a prompt will do. */
        OTHER
    }

    record Line(int number, String text) {
        Line {
            text = CommandText.withPlainSpaces(text).stripTrailing();
        }
    }

    private static final Pattern TERMINAL =
            Pattern.compile("(?i)|.*(cli|redis|valkey|shell|console|terminal).*|(ba|z)?sh|te?xt|plain(text)?|none");

    static Block code(String language, String heading, List<Line> lines) {
        return new Block(TERMINAL.matcher(language).matches() ? Kind.CODE : Kind.OTHER, heading, lines);
    }
}
