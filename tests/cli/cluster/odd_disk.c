/* Preloaded into survnet, this makes the local disk behave as a cluster's file system can.
 *   ODD_HOST=NAME   the host has this name, and its locks reach no other host
 *   ODD_STALL=END   a write to a file whose name ends so waits while the file `stall` exists, and creates `stalled`
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define NEXT(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

int gethostname(char *name, size_t size) {
    if (!getenv("ODD_HOST")) return NEXT(gethostname)(name, size);
    snprintf(name, size, "%s", getenv("ODD_HOST"));
    return 0;
}

int flock(int file, int operation) {
    return getenv("ODD_HOST") ? 0 : NEXT(flock)(file, operation);
}

int fcntl(int file, int command, ...) {
    va_list rest;
    va_start(rest, command);
    void *argument = va_arg(rest, void *);
    va_end(rest);
    return getenv("ODD_HOST") && command == F_OFD_SETLK ? 0 : NEXT(fcntl)(file, command, argument);
}

static void stall(int file) {
    const char *end = getenv("ODD_STALL");
    char link[64], path[4096];
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    ssize_t length = end ? readlink(link, path, sizeof path) : -1;
    if (length < 0 || (size_t)length < strlen(end) || memcmp(path + length - strlen(end), end, strlen(end))) return;
    while (access("stall", F_OK) == 0) {
        close(creat("stalled", 0600));
        usleep(20000);
    }
}

ssize_t pwrite(int file, const void *bytes, size_t count, off_t offset) {
    stall(file);
    return NEXT(pwrite)(file, bytes, count, offset);
}

ssize_t pwrite64(int file, const void *bytes, size_t count, off64_t offset) {
    stall(file);
    return NEXT(pwrite64)(file, bytes, count, offset);
}
