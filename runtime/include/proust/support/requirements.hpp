// What the runtime needs from the compiler. After #error a compiler goes on to report thousands of
// consequences, whereas a missing file stops it; so each message is the name of one.
#pragma once

#if __cplusplus <= 201703L
#include "proust: the runtime needs C++20, so compile with -std=c++20"
#elif !defined(__cpp_exceptions)
#include "proust: the runtime aborts transactions with exceptions, so compile without -fno-exceptions"
#endif
