/** How values are converted on their way into and out of a Lua script. Not API. */
@NullMarked
package dev.understudy.spec.internal.generated.lua;

import org.jspecify.annotations.NullMarked;
