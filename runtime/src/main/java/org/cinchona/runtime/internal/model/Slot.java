package org.cinchona.runtime.internal.model;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Marks the numbers of a table that are slots, so that generated code can give their names. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.RECORD_COMPONENT)
public @interface Slot {
  /** Tells whether each slot is followed by an amount. */
  boolean paired() default false;
}
