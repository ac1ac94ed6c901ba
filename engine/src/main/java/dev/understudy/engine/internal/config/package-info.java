/** The settings that CONFIG reads and changes. */
@NullMarked
package dev.understudy.engine.internal.config;

import org.jspecify.annotations.NullMarked;
