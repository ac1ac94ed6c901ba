/** Connections to a server, blocking and not: addresses, dialing, batched writes, framed reads. Not API. */
@NullMarked
package dev.understudy.core.internal.wire;

import org.jspecify.annotations.NullMarked;
