repo:
  namespace: timeschur
