/**
 * Turns doc pages into fixtures. A {@code Page} is cut into blocks, a {@code Transcript} finds the examples in each, an
 * {@code ExampleRun} runs them on the reference, and a {@code FactCheck} holds the page's replies to the real ones.
 */
@NullMarked
package dev.understudy.spec.internal.importing;

import org.jspecify.annotations.NullMarked;
