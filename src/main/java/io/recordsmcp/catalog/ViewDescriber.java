package io.recordsmcp.catalog;

import io.recordsmcp.call.Call;
import io.recordsmcp.spi.ObjectSchema;

/** Works out a view's fields from its statement. */
@FunctionalInterface
public interface ViewDescriber {
  /**
   * Throws if the statement is wrong.
   *
   * @param inside holds every source
   * @param disclosed whether the caller may learn what is behind the view
   */
  ObjectSchema describeView(ObjectRef view, Catalog inside, boolean disclosed, Call call);
}
