/** What every tool shares. Not API. */
@NullMarked
package dev.understudy.core.internal;

import org.jspecify.annotations.NullMarked;
