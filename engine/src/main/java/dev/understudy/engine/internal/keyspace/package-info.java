/** The databases: keys, the values they hold, their deadlines, and the events that changes to them raise. */
@NullMarked
package dev.understudy.engine.internal.keyspace;

import org.jspecify.annotations.NullMarked;
