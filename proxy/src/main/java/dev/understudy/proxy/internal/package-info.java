/** What the proxy and the fixture tools share. Not API. */
@NullMarked
package dev.understudy.proxy.internal;

import org.jspecify.annotations.NullMarked;
