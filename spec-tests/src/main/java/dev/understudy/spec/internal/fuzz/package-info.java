/**
 * Differential fuzzing: runs generated sequences on both servers, and shrinks each difference to a small fixture. Not API.
 */
@NullMarked
package dev.understudy.spec.internal.fuzz;

import org.jspecify.annotations.NullMarked;
