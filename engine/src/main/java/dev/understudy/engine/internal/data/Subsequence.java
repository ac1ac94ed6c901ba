package dev.understudy.engine.internal.data;

import java.util.ArrayList;
import java.util.List;

/** The longest common subsequence of two strings, by the textbook table, and where its runs lie in each. */
@SuppressWarnings("ArrayRecordComponent") // A result to read once, never compared.
public record Subsequence(byte[] bytes, List<Run> runs) {
    /** Bytes that are adjacent in both strings. Runs are listed from the last to the first. */
    public record Run(int startInA, int startInB, int length) {}

    /** The cells of the table for strings of these lengths. */
    public static long cells(int lengthOfA, int lengthOfB) {
        return (lengthOfA + 1L) * (lengthOfB + 1L);
    }

    public static Subsequence longest(byte[] a, byte[] b) {
        int row = b.length + 1;
        int[] lengths = new int[Math.toIntExact(cells(a.length, b.length))];
        for (int i = 1; i <= a.length; i++) {
            for (int j = 1, cell = i * row + 1; j <= b.length; j++, cell++) {
                lengths[cell] = a[i - 1] == b[j - 1]
                        ? lengths[cell - row - 1] + 1
                        : Math.max(lengths[cell - row], lengths[cell - 1]);
            }
        }
        return traceBack(a, b, lengths);
    }

    private static Subsequence traceBack(byte[] a, byte[] b, int[] lengths) {
        int row = b.length + 1;
        byte[] common = new byte[lengths[lengths.length - 1]];
        List<Run> runs = new ArrayList<>();
        int i = a.length;
        int j = b.length;
        for (int missing = common.length; missing > 0; ) {
            int end = i;
            while (i > 0 && j > 0 && a[i - 1] == b[j - 1]) {
                common[--missing] = a[--i];
                j--;
            }
            if (i < end) {
                runs.add(new Run(i, j, end - i));
            } else if (lengths[(i - 1) * row + j] > lengths[i * row + j - 1]) {
                i--;
            } else {
                j--; // A tie drops a byte of b: that picks the same one of several answers as Redis does.
            }
        }
        return new Subsequence(common, runs);
    }
}
