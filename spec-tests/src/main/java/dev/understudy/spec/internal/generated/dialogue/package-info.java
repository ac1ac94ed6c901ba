/** Lets a few clients take turns, blocking and watching, and lets the reference judge. Not API. */
@NullMarked
package dev.understudy.spec.internal.generated.dialogue;

import org.jspecify.annotations.NullMarked;
