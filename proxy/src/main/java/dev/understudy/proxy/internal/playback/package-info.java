/** Plays recorded traffic on a reference in one order, and journals it for the shadow side to judge. */
@NullMarked
package dev.understudy.proxy.internal.playback;

import org.jspecify.annotations.NullMarked;
