/* The header defines the constructor that registers this executable's or library's sites with the runtime. */
#include <tailgate.h>

/* The crate refers to this symbol, so that the linker includes this file. */
__attribute__((visibility("hidden"))) const char tailgate_rust_module = 0;
