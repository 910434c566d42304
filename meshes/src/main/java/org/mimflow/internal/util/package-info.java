/**
 * Small tools that know nothing of meshes: messages, memory checks, progress and reading bytes. It
 * may use no other package.
 */
@NullMarked
package org.mimflow.internal.util;

import org.jspecify.annotations.NullMarked;
