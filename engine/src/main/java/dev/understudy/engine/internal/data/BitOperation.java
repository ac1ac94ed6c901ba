package dev.understudy.engine.internal.data;

import java.util.Arrays;
import java.util.List;

/** Combines strings bit by bit. Each kernel is a plain loop over equal indexes, which the JIT turns into vector code. */
public enum BitOperation {
    AND {
        @Override
        void combine(byte[] left, byte[] right, byte[] result, int length) {
            for (int i = 0; i < length; i++) {
                result[i] = (byte) (left[i] & right[i]);
            }
        }
    },
    OR {
        @Override
        void combine(byte[] left, byte[] right, byte[] result, int length) {
            for (int i = 0; i < length; i++) {
                result[i] = (byte) (left[i] | right[i]);
            }
        }
    },
    XOR {
        @Override
        void combine(byte[] left, byte[] right, byte[] result, int length) {
            for (int i = 0; i < length; i++) {
                result[i] = (byte) (left[i] ^ right[i]);
            }
        }
    },
    /** Takes one source. */
    NOT {
        @Override
        void combine(byte[] left, byte[] unused, byte[] result, int length) {
            for (int i = 0; i < length; i++) {
                result[i] = (byte) ~left[i];
            }
        }
    },
    /** The bits of the first source that none of the others has. */
    DIFF {
        @Override
        void combine(byte[] first, byte[] others, byte[] result, int length) {
            for (int i = 0; i < length; i++) {
                result[i] = (byte) (first[i] & ~others[i]);
            }
        }
    },
    /** The bits of the other sources that the first lacks. */
    DIFF1 {
        @Override
        void combine(byte[] first, byte[] others, byte[] result, int length) {
            DIFF.combine(others, first, result, length);
        }
    },
    /** The bits of the first source that one of the others has too. */
    ANDOR {
        @Override
        void combine(byte[] first, byte[] others, byte[] result, int length) {
            AND.combine(first, others, result, length);
        }
    },
    /** The bits that exactly one source has. Of two sources, that is XOR. */
    ONE {
        @Override
        void combine(byte[] left, byte[] right, byte[] result, int length) {
            XOR.combine(left, right, result, length);
        }
    };

    /** ONE works on this many bytes at a time, so that its scratch arrays stay in the processor's first cache. */
    private static final int BLOCK = 8 * 1024;

    /** The first {@code length} bytes of an array. Past them it counts as zeros. */
    public interface Operand {
        byte[] array();

        int length();
    }

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Partial(byte[] array, int length) implements Operand {}

    /** Whether it holds the first source against the union of the others, and so needs two. */
    public boolean singlesOutFirst() {
        return this == DIFF || this == DIFF1 || this == ANDOR;
    }

    /** Overwrites the result up to the length of the longest source. The result must not be one of the sources. */
    public void apply(List<? extends Operand> sources, byte[] result) {
        Operand first = sources.get(0);
        if (this == NOT) {
            combine(first.array(), first.array(), result, first.length());
        } else if (sources.size() == 1) {
            System.arraycopy(first.array(), 0, result, 0, first.length());
        } else if (singlesOutFirst()) {
            pair(first, OR.fold(sources.subList(1, sources.size()), result), result);
        } else if (this == ONE && sources.size() > 2) {
            exactlyOne(sources, result);
        } else {
            fold(sources, result);
        }
    }

    /** A single source is not copied. */
    private Operand fold(List<? extends Operand> sources, byte[] result) {
        Operand left = sources.get(0);
        for (Operand right : sources.subList(1, sources.size())) {
            left = pair(left, right, result);
        }
        return left;
    }

    /** Either operand may be in the result's array. */
    private Operand pair(Operand left, Operand right, byte[] result) {
        Operand longer = left.length() > right.length() ? left : right;
        int common = Math.min(left.length(), right.length());
        combine(left.array(), right.array(), result, common);
        if (this == AND || this == ANDOR || this == (left.length() > common ? DIFF1 : DIFF)) {
            Arrays.fill(result, common, longer.length(), (byte) 0);
        } else if (longer.array() != result) {
            System.arraycopy(longer.array(), common, result, common, longer.length() - common);
        }
        return new Partial(result, longer.length());
    }

    /** Each block is copied to index 0, since the JIT makes no vector code of a loop whose arrays have other offsets. */
    private static void exactlyOne(List<? extends Operand> sources, byte[] result) {
        int length = sources.stream().mapToInt(Operand::length).max().orElseThrow();
        byte[] next = new byte[Math.min(length, BLOCK)];
        byte[] seen = new byte[next.length];
        byte[] seenAgain = new byte[next.length];
        for (int start = 0; start < length; start += BLOCK) {
            Arrays.fill(seen, (byte) 0);
            Arrays.fill(seenAgain, (byte) 0);
            for (Operand source : sources) {
                int count = Math.min(source.length() - start, BLOCK);
                if (count > 0) {
                    System.arraycopy(source.array(), start, next, 0, count);
                    tally(next, seen, seenAgain, count);
                }
            }
            DIFF.combine(seen, seenAgain, seen, seen.length);
            System.arraycopy(seen, 0, result, start, Math.min(length - start, BLOCK));
        }
    }

    private static void tally(byte[] next, byte[] seen, byte[] seenAgain, int length) {
        for (int i = 0; i < length; i++) {
            seenAgain[i] = (byte) (seenAgain[i] | (seen[i] & next[i]));
            seen[i] = (byte) (seen[i] | next[i]);
        }
    }

    abstract void combine(byte[] left, byte[] right, byte[] result, int length);
}
