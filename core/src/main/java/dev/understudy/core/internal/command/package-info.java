/**
 * What is known of each command: from the server's own list ({@code CommandCatalog}) and from our table ({@code
 * Traits}), which is the one place that names commands by what they do. Not API.
 */
@NullMarked
package dev.understudy.core.internal.command;

import org.jspecify.annotations.NullMarked;
