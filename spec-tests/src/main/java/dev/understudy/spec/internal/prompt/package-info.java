/**
 * Turns commands, typed at a {@code Console} or read from a {@code PipedInput}, into cases of a fixture. A {@code RecordSession}
 * shows both servers' replies as they come, and has each case recorded afresh when it ends.
 */
@NullMarked
package dev.understudy.spec.internal.prompt;

import org.jspecify.annotations.NullMarked;
