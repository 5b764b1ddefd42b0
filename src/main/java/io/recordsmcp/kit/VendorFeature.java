package io.recordsmcp.kit;

/**
 * Something that a source asks of its vendor on its own account, and can do without.
 *
 * @param name as in "paging by _id"
 * @param instead what happens without it, as in "page tokens are used"
 * @param paging whether only later pages rely on it
 */
public record VendorFeature(String name, String instead, boolean paging) {
  /** Without it, a source neither gives the vendor's totals nor acts on them. */
  public static final VendorFeature TOTALS = of("totals", "records are counted by reading them");

  /** The order that a request names. A source does not list it: the request is changed instead. */
  public static final VendorFeature REQUESTED_ORDER = of("the order", "records are sorted here");

  public static VendorFeature of(String name, String instead) {
    return new VendorFeature(name, instead, false);
  }

  public static VendorFeature ofPaging(String name, String instead) {
    return new VendorFeature(name, instead, true);
  }
}
