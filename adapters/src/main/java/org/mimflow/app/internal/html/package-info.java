/** The report of a run as one web page. It may use {@code app.internal.picture}. */
@NullMarked
package org.mimflow.app.internal.html;

import org.jspecify.annotations.NullMarked;
