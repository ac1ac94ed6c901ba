/** EVAL and FUNCTION: the script cache, the libraries, and the {@code redis} API through which scripts run commands. */
@NullMarked
package dev.understudy.engine.internal.commands.scripting;

import org.jspecify.annotations.NullMarked;
