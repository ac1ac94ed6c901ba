/** Non-blocking connections as both sides of the proxy use them: dialing, batched writes, framed reads. Not API. */
@NullMarked
package dev.understudy.proxy.internal.wire;

import org.jspecify.annotations.NullMarked;
