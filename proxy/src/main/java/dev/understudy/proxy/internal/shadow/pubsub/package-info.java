/** Gives the shadow a subscriber for each of the primary's, and compares what the two hear. Not API. */
@NullMarked
package dev.understudy.proxy.internal.shadow.pubsub;

import org.jspecify.annotations.NullMarked;
