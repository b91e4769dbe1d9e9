// A group may use `quota` microseconds of processor time in each `period`, and so may each group
// above it. The files are those of the kernel's cgroup-v2 and sched-bwc documents.
#include "support/os/cpu_quota.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_LINE = 1024
};

static FILE *open_in(const char *folder, const char *name)
{
    char path[2 * LONGEST_LINE];
    return snprintf(path, sizeof path, "%s/%s", folder, name) < (int)sizeof path ? fopen(path, "re")
                                                                                 : NULL;
}

// Reads the numbers on a file's first line. A missing one, or a word such as "max", gives 0.
static void read_numbers(const char *folder, const char *name, long long *numbers, int count)
{
    char line[64] = "";
    FILE *file = open_in(folder, name);
    char *at = file && fgets(line, sizeof line, file) ? line : NULL;
    for (int i = 0; i < count; i++) {
        numbers[i] = at ? strtoll(at, &at, 10) : 0;
    }
    if (file) {
        fclose(file);
    }
}

static int quota_of(const char *folder, bool is_version_2)
{
    long long times[2];
    if (is_version_2) {
        read_numbers(folder, "cpu.max", times, 2);
    } else {
        read_numbers(folder, "cpu.cfs_quota_us", &times[0], 1);
        read_numbers(folder, "cpu.cfs_period_us", &times[1], 1);
    }
    long long cores = times[0] > 0 && times[1] > 0 ? (times[0] - 1) / times[1] + 1 : INT_MAX;
    return cores < INT_MAX ? (int)cores : INT_MAX;
}

// A container often has its own group mounted at the top, which the walk reaches last.
static int smallest_quota_above(const char *root, const char *group, bool is_version_2)
{
    int cores = INT_MAX;
    for (int length = (int)strlen(group); length >= 0; length--) {
        if (group[length] == '/' || (group[length] == '\0' && length != 1)) {
            char folder[2 * LONGEST_LINE];
            snprintf(folder, sizeof folder, "%s/sys/fs/cgroup%s%.*s", root,
                     is_version_2 ? "" : "/cpu", length, group);
            cores = min_int(cores, quota_of(folder, is_version_2));
        }
    }
    return cores;
}

int cpu_quota_cores(const char *root)
{
    FILE *groups = open_in(root, "proc/self/cgroup");
    if (!groups) {
        return INT_MAX;
    }
    int cores = INT_MAX;
    char line[LONGEST_LINE];
    while (fgets(line, sizeof line, groups)) { // "0::/group", or "4:cpu,cpuacct:/group"
        line[strcspn(line, "\n")] = '\0';
        char *controllers = strchr(line, ':');
        char *group = controllers ? strchr(controllers + 1, ':') : NULL;
        if (!group) {
            continue;
        }
        bool is_version_2 = group == controllers + 1;
        *controllers = *group = ',';
        if (is_version_2 || strstr(controllers, ",cpu,")) {
            cores = min_int(cores, smallest_quota_above(root, group + 1, is_version_2));
        }
    }
    fclose(groups);
    return cores;
}
