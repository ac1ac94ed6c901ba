/** Which keys the shadow can be held to, when they expire, and which writes made them. Not API. */
@NullMarked
package dev.understudy.proxy.internal.shadow.trust;

import org.jspecify.annotations.NullMarked;
