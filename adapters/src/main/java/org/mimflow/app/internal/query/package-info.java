/**
 * What a case asks to have reported: measures, zones, profiles and pictures. It may use {@code
 * app.internal.data.table}, {@code darcy}.
 */
@NullMarked
package org.mimflow.app.internal.query;

import org.jspecify.annotations.NullMarked;
