/**
 * What the primary did, in the order it did it. The relay writes the journal and the shadow side reads it; the two share
 * nothing else, so neither can hold up the other. Not API.
 */
@NullMarked
package dev.understudy.proxy.internal.journal;

import org.jspecify.annotations.NullMarked;
