/** Starts the servers of a run, and plays a case on one of them from empty. Not API. */
@NullMarked
package dev.understudy.spec.internal.play;

import org.jspecify.annotations.NullMarked;
