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
    };

    /** The first {@code length} bytes of an array. Past them it counts as zeros. */
    public interface Operand {
        byte[] array();

        int length();
    }

    /** Overwrites the result up to the length of the longest source. The result must not be one of the sources. */
    public void apply(List<? extends Operand> sources, byte[] result) {
        byte[] left = sources.get(0).array();
        int length = sources.get(0).length();
        if (this == NOT) {
            combine(left, left, result, length);
        } else if (sources.size() == 1) {
            System.arraycopy(left, 0, result, 0, length);
        }
        for (Operand right : sources.subList(1, sources.size())) {
            int common = Math.min(length, right.length());
            int longer = Math.max(length, right.length());
            combine(left, right.array(), result, common);
            byte[] rest = length > common ? left : right.array();
            if (this == AND) {
                Arrays.fill(result, common, longer, (byte) 0);
            } else if (rest != result) {
                System.arraycopy(rest, common, result, common, longer - common);
            }
            left = result;
            length = longer;
        }
    }

    abstract void combine(byte[] left, byte[] right, byte[] result, int length);
}
