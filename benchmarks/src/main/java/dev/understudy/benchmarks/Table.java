package dev.understudy.benchmarks;

import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Prints a Markdown table, a row at a time as results come. */
final class Table {
    private Table() {}

    static void start(String title, String... columns) {
        System.out.println("\n### " + title + "\n");
        row((Object[]) columns);
        System.out.println("|---".repeat(columns.length) + "|");
    }

    static void row(Object... cells) {
        System.out.println(Stream.of(cells).map(Table::format).collect(Collectors.joining(" | ", "| ", " |")));
    }

    static String percent(double share) {
        return String.format(Locale.ROOT, "%.1f%%", 100 * share);
    }

    private static String format(Object cell) {
        return cell instanceof Double number
                ? String.format(Locale.ROOT, number < 100 ? "%.2f" : "%,.0f", number)
                : cell.toString();
    }
}
