/** The one connection to the shadow, and what keeps it up. Not API. */
@NullMarked
package dev.understudy.proxy.internal.shadow.connection;

import org.jspecify.annotations.NullMarked;
