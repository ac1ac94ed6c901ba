/** Works out in which order the primary ran the commands of many connections, and where that cannot be known. Not API. */
@NullMarked
package dev.understudy.proxy.internal.order;

import org.jspecify.annotations.NullMarked;
