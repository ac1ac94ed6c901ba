/** The RESP codec, redis-cli's quoting and printing, and a blocking connection. Not API. */
@NullMarked
package dev.understudy.resp.internal;

import org.jspecify.annotations.NullMarked;
