package dev.understudy.core.internal.command;

/**
 * The options of a SORT that decide which keys it touches and how much of its order is fixed.
 *
 * @param store the position of the destination key, or -1
 * @param readsOtherKeys whether a BY or GET pattern names keys
 * @param keepsSomeOrder whether elements can stay as they were found: all under {@code BY nosort}, and those with equal
 *     weights under {@code BY pattern ALPHA}
 */
public record SortArguments(int store, boolean readsOtherKeys, boolean keepsSomeOrder, boolean limited) {
    public static SortArguments of(byte[][] command) {
        int store = -1;
        boolean readsOtherKeys = false;
        boolean by = false;
        boolean unsorted = false;
        boolean alpha = false;
        boolean limited = false;
        for (int i = 2; i < command.length; i++) {
            String option = Arguments.word(command, i);
            switch (option) {
                case "alpha" -> alpha = true;
                case "store" -> store = ++i < command.length ? i : -1;
                case "limit" -> {
                    limited = true;
                    i += 2;
                }
                case "by", "get" -> {
                    boolean pattern = Arguments.word(command, ++i).contains("*");
                    readsOtherKeys |= pattern;
                    by |= option.equals("by");
                    unsorted |= option.equals("by") && !pattern;
                }
                default -> {}
            }
        }
        return new SortArguments(store, readsOtherKeys, store < 0 && (unsorted || (by && alpha)), limited);
    }
}
