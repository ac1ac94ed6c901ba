/** What a Redis server can answer, and the two protocol versions it answers in. */
@NullMarked
package dev.understudy.resp;

import org.jspecify.annotations.NullMarked;
