/** Sends the journal's commands to the shadow, compares the replies, and reports the mismatches. Not API. */
@NullMarked
package dev.understudy.proxy.internal.shadow.replay;

import org.jspecify.annotations.NullMarked;
