/** A stream's entries and consumer groups, free of RESP. */
@NullMarked
package dev.understudy.engine.internal.data.stream;

import org.jspecify.annotations.NullMarked;
