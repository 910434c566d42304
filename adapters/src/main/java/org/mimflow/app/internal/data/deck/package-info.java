/** Eclipse decks and GRDECL files. It may use {@code app.internal.data.table}. */
@NullMarked
package org.mimflow.app.internal.data.deck;

import org.jspecify.annotations.NullMarked;
