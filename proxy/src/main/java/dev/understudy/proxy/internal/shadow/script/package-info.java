/** Rewrites a script so that the shadow tells which calls it made, and reads what the shadow tells. */
@NullMarked
package dev.understudy.proxy.internal.shadow.script;

import org.jspecify.annotations.NullMarked;
