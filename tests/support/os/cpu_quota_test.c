#include <criterion/criterion.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/os/cpu_quota.h"
#include "support/os/file_replacing.h"
#include "support/os/path.h"

static char root[] = "/tmp/splitsum-quota-XXXXXX";

static void make_root(void)
{
    cr_assert(mkdtemp(root));
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static void remove_root(void)
{
    nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static void put(const char *name, const char *text)
{
    Arena arena = {0};
    Error error;
    Replacement file = {
        name, path_join(root, name, &arena, &error), {(const uint8_t *)text, strlen(text)}};
    cr_assert(files_replace(&file, 1, (LastStep){0}, &error));
    arena_free(&arena);
}

TestSuite(cpu_quota, .init = make_root, .fini = remove_root);

Test(cpu_quota, is_absent_without_a_limit)
{
    cr_assert_eq(cpu_quota_cores(root), INT_MAX);
    put("proc/self/cgroup", "0::/\n");
    put("sys/fs/cgroup/cpu.max", "max 100000\n");
    cr_assert_eq(cpu_quota_cores(root), INT_MAX);
}

Test(cpu_quota, is_the_smallest_above_the_group_rounded_up)
{
    put("proc/self/cgroup", "0::/pods/build\n");
    put("sys/fs/cgroup/pods/build/cpu.max", "800000 100000\n");
    cr_assert_eq(cpu_quota_cores(root), 8);
    put("sys/fs/cgroup/pods/cpu.max", "250000 100000\n");
    cr_assert_eq(cpu_quota_cores(root), 3);
    put("sys/fs/cgroup/cpu.max", "10000 100000\n");
    cr_assert_eq(cpu_quota_cores(root), 1);
}

Test(cpu_quota, is_found_where_a_version_1_container_mounts_its_group)
{
    put("proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/docker/abc\n");
    put("sys/fs/cgroup/cpu/other/cpu.cfs_quota_us", "50000\n");
    put("sys/fs/cgroup/cpu/other/cpu.cfs_period_us", "50000\n");
    put("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
    put("sys/fs/cgroup/cpu/cpu.cfs_period_us", "50000\n");
    cr_assert_eq(cpu_quota_cores(root), INT_MAX);
    put("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "200000\n");
    cr_assert_eq(cpu_quota_cores(root), 4);
}
