#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>
#include <windows.h>

#include "support/os/native.h"
#include "support/os/wide_text.h"

// A path that starts so may be longer than 260 characters.
#define LONG_DRIVE L"\\\\?\\"
#define LONG_SHARE L"\\\\?\\UNC\\"
#define DEVICE L"\\\\.\\"
#define SHARE_ALL (FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE)

enum {
    LONGEST_PATH = 32768,
    LARGEST_TRANSFER = 1 << 24, // Network drives refuse much more at once.
    // A virus scanner or an indexer holds a new file for a moment, so we wait a second for one.
    BUSY_ATTEMPTS = 20,
    BUSY_MILLISECONDS = 50,
};

static int errno_of(DWORD code)
{
    switch (code) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_DRIVE:
    case ERROR_NOT_READY:
    case ERROR_BAD_NETPATH:
    case ERROR_BAD_NET_NAME:
        return ENOENT;
    case ERROR_ACCESS_DENIED:
    case ERROR_WRITE_PROTECT:
        return EACCES;
    case ERROR_SHARING_VIOLATION:
    case ERROR_LOCK_VIOLATION:
    case ERROR_USER_MAPPED_FILE:
        return EBUSY;
    case ERROR_FILE_EXISTS:
    case ERROR_ALREADY_EXISTS:
        return EEXIST;
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL:
        return ENOSPC;
    case ERROR_NOT_ENOUGH_MEMORY:
    case ERROR_OUTOFMEMORY:
        return ENOMEM;
    case ERROR_INVALID_NAME:
    case ERROR_BAD_PATHNAME:
        return EINVAL;
    case ERROR_FILENAME_EXCED_RANGE:
        return ENAMETOOLONG;
    case ERROR_DIRECTORY:
        return ENOTDIR;
    case ERROR_CANT_RESOLVE_FILENAME:
        return ELOOP;
    default:
        return EIO;
    }
}

static bool succeeded(BOOL result)
{
    if (!result) {
        errno = errno_of(GetLastError());
    }
    return result;
}

static bool has_prefix(const wchar_t *path, const wchar_t *prefix)
{
    return wcsncmp(path, prefix, wcslen(prefix)) == 0;
}

// The absolute path in its long form, for the caller to free.
static wchar_t *system_path(const char *path)
{
    wchar_t *given = text_to_wide(path);
    wchar_t *full = given ? malloc(LONGEST_PATH * sizeof *full + sizeof LONG_SHARE) : NULL;
    DWORD length = full ? GetFullPathNameW(given, LONGEST_PATH, full, NULL) : 0;
    if (length == 0 || length >= LONGEST_PATH) {
        errno = !full ? ENOMEM : length == 0 ? errno_of(GetLastError()) : ENAMETOOLONG;
        free(full);
        full = NULL;
    } else if (!has_prefix(full, LONG_DRIVE) && !has_prefix(full, DEVICE)) {
        size_t dropped = has_prefix(full, L"\\\\") ? 2 : 0;
        const wchar_t *prefix = dropped ? LONG_SHARE : LONG_DRIVE;
        wmemmove(full + wcslen(prefix), full + dropped, length + 1 - dropped);
        wmemmove(full, prefix, wcslen(prefix)); // NOLINT(bugprone-not-null-terminated-result)
    }
    free(given);
    return full;
}

// The reverse: "C:/folder" or "//server/share".
static char *portable_path(const wchar_t *wide)
{
    size_t skipped = has_prefix(wide, LONG_SHARE)   ? wcslen(LONG_SHARE) - 2
                     : has_prefix(wide, LONG_DRIVE) ? wcslen(LONG_DRIVE)
                                                    : 0;
    char *path = text_from_wide(wide + skipped);
    if (path && has_prefix(wide, LONG_SHARE)) {
        path[0] = '/';
    }
    for (char *c = path; c && (c = strchr(c, '\\')) != NULL;) {
        *c = '/';
    }
    return path;
}

static bool open_handle(const char *path, DWORD access, DWORD disposition, HANDLE *handle)
{
    wchar_t *wide = system_path(path);
    if (!wide) {
        return false;
    }
    bool opened = false;
    // A colon after the drive's would name a hidden stream inside another file.
    if (wcslen(wide) > wcslen(LONG_DRIVE L"C:") &&
        wcspbrk(wide + wcslen(LONG_DRIVE L"C:"), L"<>:\"|?*")) {
        errno = EINVAL;
    } else {
        *handle = CreateFileW(wide, access, SHARE_ALL, NULL, disposition,
                              FILE_FLAG_BACKUP_SEMANTICS, NULL); // The flag admits folders.
        opened = succeeded(*handle != INVALID_HANDLE_VALUE);
    }
    if (!opened && errno == ENOENT && GetFileAttributesW(wide) != INVALID_FILE_ATTRIBUTES) {
        errno = ELOOP; // The name is there, so it is a link to nothing.
    }
    free(wide);
    return opened;
}

static FileStatus status_of(HANDLE handle)
{
    BY_HANDLE_FILE_INFORMATION found;
    if (GetFileType(handle) != FILE_TYPE_DISK || !GetFileInformationByHandle(handle, &found)) {
        return (FileStatus){FILE_KIND_STREAM, 0};
    }
    bool is_folder = found.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY;
    return (FileStatus){is_folder ? FILE_KIND_FOLDER : FILE_KIND_PLAIN,
                        (uint64_t)found.nFileSizeHigh << 32 | found.nFileSizeLow};
}

// Such as NUL, CON or a named pipe. Opening a pipe only to look at it would use it up.
static bool is_device(const char *path)
{
    wchar_t *wide = system_path(path);
    bool found = wide && has_prefix(wide, DEVICE);
    free(wide);
    return found;
}

bool native_status(const char *path, FileStatus *status)
{
    HANDLE handle;
    if (is_device(path)) {
        *status = (FileStatus){FILE_KIND_STREAM, 0};
        return true;
    }
    if (!open_handle(path, FILE_READ_ATTRIBUTES, OPEN_EXISTING, &handle)) {
        return false;
    }
    *status = status_of(handle);
    CloseHandle(handle);
    return true;
}

bool native_open(const char *path, NativeFile *file, FileStatus *status)
{
    HANDLE handle;
    if (!open_handle(path, GENERIC_READ, OPEN_EXISTING, &handle)) {
        return false;
    }
    *file = (NativeFile)handle;
    *status = status_of(handle);
    if (status->kind == FILE_KIND_FOLDER) {
        CloseHandle(handle);
        errno = EISDIR;
    }
    return status->kind != FILE_KIND_FOLDER;
}

bool native_create(const char *path, const char *replaced, NativeFile *file)
{
    (void)replaced; // On Windows a file takes its permissions from its folder.
    HANDLE handle = INVALID_HANDLE_VALUE;
    bool created = open_handle(path, GENERIC_WRITE, CREATE_NEW, &handle);
    *file = (NativeFile)handle;
    return created;
}

static DWORD transfer_size(size_t size)
{
    return size < LARGEST_TRANSFER ? (DWORD)size : LARGEST_TRANSFER;
}

ptrdiff_t native_read(NativeFile file, void *bytes, size_t size)
{
    DWORD done = 0;
    bool ok = succeeded(ReadFile((HANDLE)file, bytes, transfer_size(size), &done, NULL) ||
                        GetLastError() == ERROR_BROKEN_PIPE); // Which is how a pipe ends.
    return ok ? (ptrdiff_t)done : -1;
}

ptrdiff_t native_write(NativeFile file, const void *bytes, size_t size)
{
    DWORD done = 0;
    bool ok = succeeded(WriteFile((HANDLE)file, bytes, transfer_size(size), &done, NULL));
    return ok ? (ptrdiff_t)done : -1;
}

bool native_close(NativeFile file)
{
    return succeeded(CloseHandle((HANDLE)file));
}

void *native_map(NativeFile file, size_t size)
{
    HANDLE section = CreateFileMappingW((HANDLE)file, NULL, PAGE_READONLY, 0, 0, NULL);
    void *mapping = section ? MapViewOfFile(section, FILE_MAP_READ, 0, 0, size) : NULL;
    succeeded(mapping != NULL);
    if (section) {
        CloseHandle(section);
    }
    return mapping;
}

void native_release_pages(void *start, size_t size)
{
    VirtualUnlock(start, size); // Pages that were not locked leave the working set.
}

void native_unmap(void *mapping, size_t size)
{
    (void)size;
    UnmapViewOfFile(mapping);
}

bool native_make_folder(const char *path)
{
    wchar_t *wide = system_path(path);
    bool made = wide && succeeded(CreateDirectoryW(wide, NULL));
    free(wide);
    return made;
}

typedef BOOL Transfer(const wchar_t *from, const wchar_t *to);

static bool transfer_patiently(Transfer *transfer, const char *from, const char *to)
{
    wchar_t *wide_from = system_path(from);
    wchar_t *wide_to = wide_from ? system_path(to) : NULL;
    bool done = false;
    for (int attempt = 0; wide_to && attempt < BUSY_ATTEMPTS; attempt++) {
        done = succeeded(transfer(wide_from, wide_to));
        if (done || (errno != EBUSY && errno != EACCES)) {
            break;
        }
        Sleep(BUSY_MILLISECONDS);
    }
    free(wide_from);
    free(wide_to);
    return done;
}

static BOOL copy(const wchar_t *from, const wchar_t *to)
{
    return CopyFileW(from, to, FALSE);
}

static BOOL move(const wchar_t *from, const wchar_t *to)
{
    return MoveFileExW(from, to, MOVEFILE_REPLACE_EXISTING);
}

// A copy, which keeps the file's time. A hard link could not be removed again while another
// program has the file open.
bool native_back_up(const char *path, const char *backup)
{
    return transfer_patiently(copy, path, backup);
}

bool native_rename(const char *from, const char *to)
{
    bool moved = transfer_patiently(move, from, to);
    if (!moved && errno == EACCES) {
        errno = EBUSY; // The folder took a new file, so it is the old one that stands in the way.
    }
    return moved;
}

void native_remove(const char *path)
{
    wchar_t *wide = system_path(path);
    if (wide) {
        SetFileAttributesW(wide, FILE_ATTRIBUTE_NORMAL); // The copy of a read-only file is one too.
        DeleteFileW(wide);
    }
    free(wide);
}

char *native_absolute_path(const char *path)
{
    wchar_t *wide = system_path(*path ? path : ".");
    char *absolute = wide ? portable_path(wide) : NULL;
    free(wide);
    return absolute;
}

char *native_real_path(const char *path)
{
    HANDLE handle;
    if (is_device(path)) {
        errno = EINVAL;
        return NULL;
    }
    if (!open_handle(path, FILE_READ_ATTRIBUTES, OPEN_EXISTING, &handle)) {
        return NULL;
    }
    wchar_t *wide = malloc(LONGEST_PATH * sizeof *wide);
    DWORD length = wide ? GetFinalPathNameByHandleW(handle, wide, LONGEST_PATH, 0) : 0;
    char *real = NULL;
    if (wide && succeeded(length > 0 && length < LONGEST_PATH)) {
        real = portable_path(wide);
    }
    free(wide);
    CloseHandle(handle);
    return real;
}

// Windows has no plain call for this, so an output that is a link to nothing is refused there.
char *native_link_target(const char *path)
{
    (void)path;
    errno = ENOTSUP;
    return NULL;
}

bool native_same_path(const char *a, const char *b)
{
    wchar_t *wide_a = text_to_wide(a);
    wchar_t *wide_b = text_to_wide(b);
    bool same = wide_a && wide_b ? CompareStringOrdinal(wide_a, -1, wide_b, -1, TRUE) == CSTR_EQUAL
                                 : _stricmp(a, b) == 0;
    free(wide_a);
    free(wide_b);
    return same;
}

long native_process_id(void)
{
    return (long)GetCurrentProcessId();
}
