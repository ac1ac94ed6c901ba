package dev.understudy.resp.internal;

/**
 * Redis's key patterns: {@code *}, {@code ?}, {@code [a-c]}, {@code [^a]} and {@code \} to escape. Every token but the
 * star matches exactly one byte, so retrying from the last star is enough and no pattern takes exponential time.
 */
public final class Glob {
    private static final int MISMATCH = -1;

    private Glob() {}

    public static boolean matches(byte[] pattern, byte[] text) {
        if (text.length == 0) {
            return pattern.length == 0; // In Redis not even "*" matches the empty string; KEYS special-cases that.
        }
        int p = 0;
        int t = 0;
        int afterStar = MISMATCH;
        int starEnd = 0;
        while (t < text.length) {
            if (p < pattern.length && pattern[p] == '*') {
                afterStar = ++p;
                starEnd = t;
                continue;
            }
            p = p < pattern.length ? matchToken(pattern, p, text[t]) : MISMATCH;
            if (p != MISMATCH) {
                t++;
            } else if (afterStar == MISMATCH) {
                return false;
            } else {
                p = afterStar;
                t = ++starEnd;
            }
        }
        while (p < pattern.length && pattern[p] == '*') {
            p++;
        }
        return p == pattern.length;
    }

    /** The index after the token at {@code p} if it matches the byte. */
    private static int matchToken(byte[] pattern, int p, byte b) {
        if (pattern[p] == '?') {
            return p + 1;
        }
        if (pattern[p] == '[') {
            return matchClass(pattern, p + 1, b);
        }
        int literal = pattern[p] == '\\' && p + 1 < pattern.length ? p + 1 : p;
        return pattern[literal] == b ? literal + 1 : MISMATCH;
    }

    /** A class that is never closed runs to the end of the pattern, and a range may be given either way round. */
    private static int matchClass(byte[] pattern, int start, byte b) {
        boolean negated = start < pattern.length && pattern[start] == '^';
        boolean member = false;
        int p = negated ? start + 1 : start;
        while (p < pattern.length && pattern[p] != ']') {
            if (pattern[p] == '\\' && p + 1 < pattern.length) {
                member |= pattern[p + 1] == b;
                p += 2;
            } else if (p + 2 < pattern.length && pattern[p + 1] == '-') {
                member |= b >= Math.min(pattern[p], pattern[p + 2]) && b <= Math.max(pattern[p], pattern[p + 2]);
                p += 3;
            } else {
                member |= pattern[p++] == b;
            }
        }
        return member == negated ? MISMATCH : Math.min(p + 1, pattern.length);
    }
}
