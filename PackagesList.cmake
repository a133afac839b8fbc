# Read by TriBITS: the repository is one package.
tribits_repository_define_packages(TimeSchur . ST)
