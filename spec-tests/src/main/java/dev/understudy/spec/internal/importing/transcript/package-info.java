/** Finds the examples in a block: prompts, the commands after them, and the replies that are shown. */
@NullMarked
package dev.understudy.spec.internal.importing.transcript;

import org.jspecify.annotations.NullMarked;
