/** Runs many short sequences of commands on a target and on the reference, and lets the reference judge. Not API. */
@NullMarked
package dev.understudy.spec.internal.generated.scenario;

import org.jspecify.annotations.NullMarked;
