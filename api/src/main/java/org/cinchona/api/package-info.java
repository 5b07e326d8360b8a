/**
 * All that a user can do, from the text of a model to a folder of results. Start with {@link
 * org.cinchona.api.Cinchona}.
 */
package org.cinchona.api;
