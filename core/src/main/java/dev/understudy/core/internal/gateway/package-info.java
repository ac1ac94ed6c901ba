/**
 * Makes a cluster, or the master that Sentinel names, look like one standalone server on a loopback port, so that
 * nothing else needs to know of slots and failovers. A gateway logs no client in: each brings its own AUTH. Not API.
 */
@NullMarked
package dev.understudy.core.internal.gateway;

import org.jspecify.annotations.NullMarked;
