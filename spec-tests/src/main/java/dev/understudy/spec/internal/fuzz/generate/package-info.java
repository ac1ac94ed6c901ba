/** Generates commands, and sequences of them, from the reference's own grammar. Not API. */
@NullMarked
package dev.understudy.spec.internal.fuzz.generate;

import org.jspecify.annotations.NullMarked;
