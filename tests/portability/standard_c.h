// Put before a source file, this makes an error of what clang accepts for Windows and MSVC does
// not.
#include <errno.h>
#include <float.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <setjmp.h>
#include <stdalign.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#undef __GNUC__
#undef __MINGW32__
#undef __attribute__
#undef strcasecmp
#undef strncasecmp
#pragma GCC poison __attribute__ __extension__ __typeof__ __int128 __asm__ _Atomic max_align_t
#pragma GCC poison __builtin_expect __builtin_prefetch __builtin_clz __builtin_ctz
#pragma GCC poison __builtin_popcount __builtin_unreachable
#pragma GCC poison ssize_t strcasecmp strncasecmp strtok_r
