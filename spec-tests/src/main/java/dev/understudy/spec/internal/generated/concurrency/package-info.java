/** Lets clients race, and holds the server to what Redis guarantees whichever of them wins. Not API. */
@NullMarked
package dev.understudy.spec.internal.generated.concurrency;

import org.jspecify.annotations.NullMarked;
