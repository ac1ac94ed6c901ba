/** What scans, random picks and estimates guarantee over many calls, though no one reply is fixed. Not API. */
@NullMarked
package dev.understudy.spec.internal.generated.sampling;

import org.jspecify.annotations.NullMarked;
