/**
 * Plain combinations of each data command's keys, options and values, derived from the reference's grammar and judged by
 * the reference. {@code Uses} makes valid commands, {@code Inputs} and its like vary them, and {@code Stage} turns each into a
 * scenario. Not API.
 */
@NullMarked
package dev.understudy.spec.internal.generated.combinations;

import org.jspecify.annotations.NullMarked;
