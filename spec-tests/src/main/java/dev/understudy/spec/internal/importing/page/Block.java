package dev.understudy.spec.internal.importing.page;

import java.util.List;
import java.util.regex.Pattern;

/** Lines of a page that are of one kind and under one heading, which is empty if there is none. */
public record Block(Kind kind, String heading, List<Line> lines) {
    /** How much a line must show to be taken for a command. */
    public enum Kind {
        /** Marked as code, in no language other than a terminal's: a command's name is enough. */
        CODE,
        /** Not marked at all: a line without a prompt must not read as prose. */
        TEXT,
        /** Marked as prose: only a prompt will do. */
        PROSE,
        /** Marked as code in another language: only a prompt will do. */
        PROGRAM
    }

    public record Line(int number, String text) {
        public Line {
            text = Typography.withPlainSpaces(text).stripTrailing();
        }

        public int indent() {
            return text.length() - text.stripLeading().length();
        }
    }

    private static final Pattern TERMINAL = Pattern.compile("(?i)|.*(cli|redis|valkey|shell|console|terminal).*"
            + "|(ba|z|fi|pw)?sh(-session)?|ps1(con)?|cmd|bat|te?xt|plain(text)?|none|default");

    static Block code(String language, String heading, List<Line> lines) {
        return new Block(TERMINAL.matcher(language).matches() ? Kind.CODE : Kind.PROGRAM, heading, lines);
    }
}
