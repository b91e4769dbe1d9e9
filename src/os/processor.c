#include "os/processor.h"

#if defined(_WIN32)
#include <windows.h>
#else
#include <sched.h>
#include <unistd.h>
#endif

#ifdef __x86_64__
#define HAS_X86_FEATURE(name) (__builtin_cpu_supports(name) != 0)
#else
#define HAS_X86_FEATURE(name) false
#endif

int processor_core_count(void)
{
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
        return CPU_COUNT(&allowed);
    }
#endif
#ifdef _WIN32
    return max_int(1, (int)GetActiveProcessorCount(ALL_PROCESSOR_GROUPS));
#else
    return max_int(1, (int)sysconf(_SC_NPROCESSORS_ONLN));
#endif
}

bool processor_has_avx2(void)
{
    return HAS_X86_FEATURE("avx2");
}

bool processor_has_avx512(void)
{
    return HAS_X86_FEATURE("avx512f");
}

bool processor_has_neon(void)
{
#ifdef __aarch64__
    return true;
#else
    return false;
#endif
}
