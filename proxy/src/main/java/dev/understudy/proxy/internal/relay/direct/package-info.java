/** {@code --relay direct}: each client has a connection of its own, and its bytes pass as they come. Not API. */
@NullMarked
package dev.understudy.proxy.internal.relay.direct;

import org.jspecify.annotations.NullMarked;
