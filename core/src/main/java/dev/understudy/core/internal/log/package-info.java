/** The format of the mismatch log, which the proxy writes and {@code reduce} reads. Not API. */
@NullMarked
package dev.understudy.core.internal.log;

import org.jspecify.annotations.NullMarked;
