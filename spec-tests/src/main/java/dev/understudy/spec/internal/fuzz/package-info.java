/**
 * Differential fuzzing: generate commands from the reference's own grammar, run them on both servers, and shrink each
 * difference to a small fixture. Not API.
 */
@NullMarked
package dev.understudy.spec.internal.fuzz;

import org.jspecify.annotations.NullMarked;
