/** What both the reply type and the codec need, and so depends on neither. Not API. */
@NullMarked
package dev.understudy.resp.internal.text;

import org.jspecify.annotations.NullMarked;
