# Read by TriBITS: what we need and Trilinos does not know.
tribits_repository_define_tpls(
  xsimd cmake/tpls/ ST
  libyaml cmake/tpls/ ST
  pugixml cmake/tpls/ ST)
