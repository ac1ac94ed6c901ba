/** Reads the replies in which a server describes something, whichever protocol they came in. Not API. */
@NullMarked
package dev.understudy.core.internal.reply;

import org.jspecify.annotations.NullMarked;
