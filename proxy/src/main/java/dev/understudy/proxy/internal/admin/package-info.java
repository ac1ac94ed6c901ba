/**
 * The proxy's admin port: a JSON API, Prometheus metrics and the dashboard. It has threads of its own, and only reads
 * what the data path has counted.
 */
@NullMarked
package dev.understudy.proxy.internal.admin;

import org.jspecify.annotations.NullMarked;
