/** Data structures, bit kernels and number formats. They know nothing of RESP or of keys. */
@NullMarked
package dev.understudy.engine.internal.data;

import org.jspecify.annotations.NullMarked;
