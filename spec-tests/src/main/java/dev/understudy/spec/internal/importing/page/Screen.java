package dev.understudy.spec.internal.importing.page;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jline.utils.WCWidth;

/**
 * Plays what programs wrote to a terminal, and gives the lines that it showed in the end. Line editors redraw their
 * line at each key, so to delete the escape sequences would leave every draft of every command. Unlike a terminal, it
 * keeps what scrolls away or is cleared, and joins the rows of a line that wrapped.
 */
final class Screen {
    private static final char ESCAPE = 0x1b;
    /** A cell that nothing was written to. */
    private static final char UNWRITTEN = 0;
    /** The second cell of a wide character. */
    private static final char COVERED = 1;

    private static final int UNKNOWN_WIDTH = Integer.MAX_VALUE;
    private static final int MIN_WIDTH = 40;
    /** No terminal is wider or higher. */
    private static final int MAX_MOVE = 500;

    private static final Pattern SCRIPT_NOTE = Pattern.compile("(?m)^Script (?:started|done)(?: on|,) .*");
    private static final Pattern SIZE = Pattern.compile("COLUMNS=\"([1-9]\\d{1,2})\" LINES=\"([1-9]\\d{0,2})\"");
    private static final Pattern SEQUENCE = Pattern.compile("\\e(?:\\[(?<parameters>[0-?]*+)[ -/]*+(?<action>[@-~])"
            + "|[\\]P_^k][^\\a\\e\\n]*+(?:\\a|\\e\\\\)?|[ -/]*+[0-~])");
    /** How redis-cli colours the arguments that it suggests. */
    private static final Pattern HINT = Pattern.compile("\\e\\[[01];(?:90|35);49m[^\\e\\n]*+\\e\\[0m");

    /** redis-cli draws its line anew. A line feed in it was typed as text, for only a carriage return is Enter. */
    private static final Pattern REDRAW = Pattern.compile("\\r\\e\\[0K[^\\r\\e]*+(?:" + HINT + ")?\\r\\e\\[\\d++C");

    private static final class Row {
        final StringBuilder cells = new StringBuilder(0);
        int number;
        boolean wraps;
        boolean hinted;
    }

    private final String text;
    private final boolean hasEscapes;
    private final int width;
    private final int height;
    private final List<Row> rows = new ArrayList<>(List.of(new Row()));
    private int number = 1;
    /** The first row since the screen was last cleared. */
    private int top;

    private int row;
    private int column;
    private int savedRow;
    private int savedColumn;
    /** While a program such as an editor has the whole screen, nothing that it draws will stay. */
    private boolean alternate;

    /** How many more cells the cursor may jump over, so that a small file cannot fill the memory. */
    private long gapsLeft = 1 << 24;

    private int widthSeen = UNKNOWN_WIDTH;

    private Screen(String text, int width, int height) {
        this.text = text;
        this.hasEscapes = text.indexOf(ESCAPE) >= 0;
        this.width = width;
        this.height = height;
    }

    static boolean isScriptLog(String text) {
        return SCRIPT_NOTE.matcher(text).lookingAt();
    }

    /** Each line has the number of the last line of the file that wrote to it. */
    static List<Block.Line> linesOf(String file) {
        String text = file.stripTrailing().indexOf('\n') < 0 && !file.contains("\r\u001b[0K")
                ? file.replace('\r', '\n')
                : file;
        Matcher size = SIZE.matcher(isScriptLog(text) ? text.lines().findFirst().orElse("") : "");
        String output = isScriptLog(text) ? SCRIPT_NOTE.matcher(text).replaceAll("") : text;
        if (size.find()) {
            return new Screen(output, Integer.parseInt(size.group(1)), Integer.parseInt(size.group(2)))
                    .play()
                    .lines();
        }
        Screen endless = new Screen(output, UNKNOWN_WIDTH, MAX_MOVE).play();
        return (endless.widthSeen == UNKNOWN_WIDTH ? endless : new Screen(output, endless.widthSeen, MAX_MOVE).play())
                .lines();
    }

    private Screen play() {
        Matcher hint = HINT.matcher(text);
        Matcher sequence = SEQUENCE.matcher(text);
        Matcher redraw = REDRAW.matcher(text);
        int redrawEnd = 0;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == '\r' && redraw.region(i, text.length()).lookingAt()) {
                redrawEnd = redraw.end();
            }
            number += c == '\n' ? 1 : 0;
            if (c == ESCAPE && hint.region(i, text.length()).lookingAt()) {
                rows.get(row).hinted = true;
                i = hint.end() - 1;
            } else if (c == ESCAPE && sequence.region(i, text.length()).lookingAt()) {
                obey(sequence);
                i = sequence.end() - 1;
            } else if (!alternate) {
                show(c == '\n' && i < redrawEnd ? ' ' : c, i + 1);
            }
        }
        return this;
    }

    private void show(char c, int next) {
        if (c == '\n' || c == '\r') {
            noteWidth(c, next);
        }
        if (c == '\n' || (c == '\r' && endsLine(next))) {
            number += c == '\r' ? 1 : 0;
            moveTo(row + 1, 0);
        } else if (c == '\r') {
            column = 0;
        } else if (c == '\b') {
            moveTo(row, Math.min(column, width - 1) - 1);
        } else if (c == '\t' || !Character.isISOControl(c)) {
            write(c);
            if (!Character.isSurrogate(c) && WCWidth.wcwidth(c) == 2) {
                write(COVERED);
            }
        }
    }

    /** In plain text with mixed line endings, a carriage return ends the line unless the same line starts again. */
    private boolean endsLine(int next) {
        StringBuilder cells = rows.get(row).cells;
        return !hasEscapes
                && next < text.length()
                && !cells.isEmpty()
                && (" \r\n" + cells.charAt(0)).indexOf(text.charAt(next)) < 0;
    }

    /** Not every log states the terminal's width, but line editors give it away at the right margin. */
    private void noteWidth(char c, int next) {
        StringBuilder cells = rows.get(row).cells;
        if (widthSeen != UNKNOWN_WIDTH || column < MIN_WIDTH || column > MAX_MOVE || column != cells.length()) {
            return;
        }
        boolean afterSpace = c == '\r' && cells.charAt(column - 1) == ' ';
        if (text.startsWith("\n\r\r", next - 1)
                || (afterSpace && (text.startsWith(" \r", next) || text.startsWith("⏎", next)))) {
            widthSeen = column; // redis-cli has filled a row, or zsh or fish has padded one.
        } else if (hasEscapes
                && afterSpace
                && next < text.length()
                && text.charAt(next) >= ' '
                && text.charAt(next) != cells.charAt(0)) {
            widthSeen = column - 1; // bash has forced the wrap with a space.
        }
    }

    private void write(char c) {
        if (column >= width) {
            rows.get(row).wraps = true;
            moveTo(row + 1, 0);
        }
        Row current = rows.get(row);
        gapsLeft -= Math.max(0, column - current.cells.length());
        column = gapsLeft < 0 ? Math.min(column, current.cells.length()) : column;
        current.cells.setLength(Math.max(current.cells.length(), column + 1));
        current.cells.setCharAt(column++, c);
        current.number = number;
    }

    private void obey(Matcher sequence) {
        String action = sequence.group("action");
        String parameters = sequence.group("parameters");
        if (action == null) {
            switch (sequence.group().charAt(1)) {
                case '7' -> control('s', "");
                case '8' -> control('u', "");
                case 'M' -> control('A', "");
                default -> {} // Titles and character sets.
            }
        } else if (parameters.matches("\\?(1049|1047|47)")) {
            alternate = action.equals("h");
        } else if (parameters.matches("[\\d;]{0,9}")) {
            control(action.charAt(0), parameters);
        }
    }

    private void control(char action, String parameters) {
        if (alternate) {
            return;
        }
        String[] numbers = (parameters + ";").split(";", -1);
        int first = Math.min(Integer.parseInt("0" + numbers[0]), MAX_MOVE);
        int count = Math.max(first, 1);
        StringBuilder cells = rows.get(row).cells;
        // To shift a longer row at each sequence would take quadratic time, and no terminal has one.
        boolean shifts = column < cells.length() && cells.length() - column <= MAX_MOVE;
        switch (action) {
            case 'A' -> moveTo(row - count, column);
            case 'B' -> moveTo(Math.min(row + count, rows.size()), column);
            case 'C' -> moveTo(row, Math.min(column + count, Math.max(cells.length(), MAX_MOVE)));
            case 'D' -> moveTo(row, Math.min(column, width - 1) - count);
            case 'G' -> moveTo(row, count - 1);
            case 'H', 'f' -> position(count, Math.min(Integer.parseInt("0" + numbers[1]), MAX_MOVE));
            case 'J' -> eraseScreen(first);
            case 'K' -> eraseRow(first);
            case 'P' -> cells.delete(shifts ? column : 0, shifts ? column + count : 0);
            case '@' -> cells.insert(shifts ? column : 0, " ".repeat(shifts ? count : 0));
            case 's' -> {
                savedRow = row;
                savedColumn = Math.min(column, MAX_MOVE);
            }
            case 'u' -> moveTo(Math.min(savedRow, rows.size()), savedColumn);
            default -> {} // Colours and modes.
        }
        cells.setLength(Math.min(cells.length(), width));
    }

    /** Programs go to the top left corner in order to clear the screen. */
    private void position(int line, int cell) {
        if (line == 1 && cell <= 1) {
            eraseScreen(2);
        } else {
            moveTo(Math.min(Math.max(top, rows.size() - height) + line - 1, rows.size()), cell - 1);
        }
    }

    /** What was typed but not entered before Ctrl-L is drawn again, so only the rows above it are kept. */
    private void eraseScreen(int part) {
        if (part == 2) {
            column = 0;
            top = row;
        }
        if (part == 0 || part == 2) {
            eraseRow(0);
            rows.subList(row + 1, rows.size()).clear();
        }
    }

    private void eraseRow(int part) {
        Row current = rows.get(row);
        if (part == 2 || (part == 0 && column < width)) {
            current.cells.setLength(part == 2 ? 0 : Math.min(column, current.cells.length()));
            current.wraps = false;
            current.hinted = false;
            column = Math.min(column, Math.max(current.cells.length(), MAX_MOVE));
        }
    }

    private void moveTo(int newRow, int newColumn) {
        int limit = Math.max(top, newRow) == row ? width - 1 : Math.min(width - 1, MAX_MOVE);
        row = Math.max(top, newRow);
        column = Math.max(0, Math.min(newColumn, limit));
        if (row == rows.size()) {
            rows.add(new Row());
        }
    }

    private List<Block.Line> lines() {
        List<Block.Line> lines = new ArrayList<>();
        StringBuilder line = new StringBuilder();
        boolean hinted = false;
        for (Row each : rows) {
            String cells = each.cells.toString();
            // A shell pads output that lacks a newline, so as to start its prompt on a row of its own.
            boolean continues = each.wraps && !cells.endsWith(" ".repeat(8));
            line.append(continues ? cells : withoutRightPrompt(cells));
            hinted |= each.hinted;
            if (!continues) {
                // redis-cli wipes its hint when a line is entered, so one that still shows was cancelled.
                String shown = line.toString().replace(UNWRITTEN, ' ').replace(String.valueOf(COVERED), "");
                lines.add(new Block.Line(each.number, hinted ? shown + "^C" : shown));
                line.setLength(0);
                hinted = false;
            }
        }
        return lines;
    }

    /** A shell jumps over empty cells to draw a second prompt at the right margin. */
    private String withoutRightPrompt(String cells) {
        int gap = cells.lastIndexOf(UNWRITTEN);
        return gap > 0 && cells.length() >= width - 1 ? cells.substring(0, gap) : cells;
    }
}
