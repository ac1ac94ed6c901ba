/** Looks at a target and at the reference in the same way, for what is more than the reply to one command. Not API. */
@NullMarked
package dev.understudy.spec.internal.generated.probe;

import org.jspecify.annotations.NullMarked;
