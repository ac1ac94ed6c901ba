/**
 * When two replies agree ({@code ReplyComparison}), and the words for how a comparison ends ({@code Outcome}, {@code
 * Reason}). "Expected" comes from the trusted server and "actual" from the one under test. Not API.
 */
@NullMarked
package dev.understudy.core.internal.compare;

import org.jspecify.annotations.NullMarked;
