package org.cinchona.api;

import java.util.List;

/**
 * A name that a model or one of its imports declares.
 *
 * @param name as it is written
 * @param kind the word that declares it, or {@code member}, {@code state}, {@code transition} or
 *     {@code local}
 * @param owner the set or the population that it belongs to, or nothing
 * @param comment its {@code ##} comment
 * @param unit what kind of quantity it is, in words, or nothing
 * @param text the line that declares it, with its value
 * @param declared where it is declared
 * @param uses everywhere else that it stands
 */
public record Symbol(
    String name,
    String kind,
    String owner,
    String comment,
    String unit,
    String text,
    Place declared,
    List<Place> uses) {}
