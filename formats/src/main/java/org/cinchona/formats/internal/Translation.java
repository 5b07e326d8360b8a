package org.cinchona.formats.internal;

import java.util.List;
import java.util.Map;

/**
 * Another program's model as Cinchona's files.
 *
 * @param files the text of {@link #MODEL} and of its tables, by name
 * @param notes what the source holds that has no effect on a run
 */
public record Translation(Map<String, String> files, List<String> notes) {
  public static final String MODEL = "model.cin";
}
