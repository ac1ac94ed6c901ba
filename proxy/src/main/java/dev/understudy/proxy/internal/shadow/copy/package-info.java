/** Reads keys and functions from the primary, and copies those in doubt to the shadow. Not API. */
@NullMarked
package dev.understudy.proxy.internal.shadow.copy;

import org.jspecify.annotations.NullMarked;
