/** The servers we talk to: how each is named, started, reached and identified. Not API. */
@NullMarked
package dev.understudy.core.internal.target;

import org.jspecify.annotations.NullMarked;
