/** HyperLogLog in Redis's string formats, with its hash and its estimator, so that both give the same counts. */
@NullMarked
package dev.understudy.engine.internal.data.hyperloglog;

import org.jspecify.annotations.NullMarked;
