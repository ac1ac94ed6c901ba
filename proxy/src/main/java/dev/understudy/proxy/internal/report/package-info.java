/** The verdict on a run, and the forms in which people get it. All of it is made from the findings alone. */
@NullMarked
package dev.understudy.proxy.internal.report;

import org.jspecify.annotations.NullMarked;
