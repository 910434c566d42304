/**
 * Text that holds numbers: spreadsheets, GSLIB, MODFLOW's arrays and dates. It may use {@code
 * app.internal.data.grid}.
 */
@NullMarked
package org.mimflow.app.internal.data.table;

import org.jspecify.annotations.NullMarked;
