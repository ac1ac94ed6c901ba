/**
 * Turns doc pages into fixtures. An {@code ExampleRun} runs an example on the reference, a {@code PageRunner} finds the
 * earlier ones that it builds on, and a {@code FactCheck} holds the replies on the page to the real ones.
 */
@NullMarked
package dev.understudy.spec.internal.importing;

import org.jspecify.annotations.NullMarked;
