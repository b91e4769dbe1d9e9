#include "support/os/processor.h"

#if defined(_WIN32)
#include <windows.h>
#else
#include <sched.h>
#include <unistd.h>
#endif

#include "support/os/cpu_quota.h"

#if defined(__x86_64__) && !defined(_MSC_VER)
#define HAS_X86_FEATURE(name) (__builtin_cpu_supports(name) != 0)
#else
#define HAS_X86_FEATURE(name) false
#endif

int processor_core_count(void)
{
#if defined(_WIN32)
    return max_int(1, (int)GetActiveProcessorCount(ALL_PROCESSOR_GROUPS));
#elif defined(__linux__)
    cpu_set_t allowed;
    int count = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                    ? CPU_COUNT(&allowed)
                    : (int)sysconf(_SC_NPROCESSORS_ONLN);
    return count > 1 ? min_int(count, cpu_quota_cores("")) : 1;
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
#if defined(__aarch64__) && !defined(_MSC_VER)
    return true;
#else
    return false;
#endif
}
