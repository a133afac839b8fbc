// Linked into every program of a sanitized build. Open MPI unloads its modules before
// LeakSanitizer reports, which would leave their leaks without a name to suppress.

extern "C" int dlclose(void* /*handle*/) { return 0; }
