set(TimeSchur_VERSION_MAJOR 0)
set(TimeSchur_VERSION_MINOR 2)
set(TimeSchur_VERSION_PATCH 0)
set(TimeSchur_VERSION
  ${TimeSchur_VERSION_MAJOR}.${TimeSchur_VERSION_MINOR}.${TimeSchur_VERSION_PATCH})
