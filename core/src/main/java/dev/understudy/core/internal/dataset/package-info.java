/**
 * Reads, compares and rebuilds what servers hold: one key ({@code KeyState}) or all of them ({@code
 * DatasetComparison}). Not API.
 */
@NullMarked
package dev.understudy.core.internal.dataset;

import org.jspecify.annotations.NullMarked;
