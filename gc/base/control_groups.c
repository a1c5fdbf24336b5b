#include "gc/base/control_groups.h"

#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "gc/base/arithmetic.h"
#include "gc/base/system.h"

#define MOUNTS "/sys/fs/cgroup"

/* Part of a longer text. */
struct slice {
    const char *start;
    size_t length;
};

/* A group, as a line of /proc/self/cgroup has it. Version 2 names no controllers. */
struct group {
    struct slice controllers, path;
};

struct path {
    size_t length; /* PATH_MAX if it does not fit */
    char text[PATH_MAX];
};

/* Reads the limit of one group's folder; SIZE_MAX if there is none. */
typedef size_t limit_reader(struct path *folder);

/* ---- Files ----------------------------------------------------------------------------------- */

static struct slice whole(const char *text)
{
    return (struct slice){text, strlen(text)};
}

static void extend(struct path *path, struct slice part)
{
    if (path->length + part.length < sizeof path->text)
        *(char *)mempcpy(path->text + path->length, part.start, part.length) = '\0';
    path->length = gc_min(path->length + part.length, sizeof path->text);
}

static void read_below(struct path *folder, const char *name, char *text, size_t size)
{
    const size_t length = folder->length;
    extend(folder, whole(name));
    text[0] = '\0';
    if (folder->length < sizeof folder->text)
        gc_read_system_file(folder->text, text, size);
    folder->length = length;
}

/* One of the numbers on a file's first line, counted from 0; SIZE_MAX unless it is positive. */
static size_t read_number(struct path *folder, const char *name, size_t position)
{
    char text[64];
    read_below(folder, name, text, sizeof text);
    long long number = 0;
    char *rest = text;
    for (size_t i = 0; *text && i <= position; i++)
        number = strtoll(rest, &rest, 10);
    return number > 0 ? (size_t)number : SIZE_MAX;
}

/* ---- Groups ---------------------------------------------------------------------------------- */

static bool lists(struct slice list, const char *controller)
{
    for (size_t at = 0, length; at < list.length; at += length + 1) {
        length = strcspn(list.start + at, ",:");
        if (length == strlen(controller) && memcmp(list.start + at, controller, length) == 0)
            return true;
    }
    return false;
}

/* A controller that version 1 has taken is missing from version 2. Without a line for either, the
 * path is NULL. */
static struct group find_group(const char *lines, const char *controller)
{
    struct group found = {0};
    for (const char *line = lines, *end; *line; line = end + (*end == '\n')) {
        end = strchrnul(line, '\n');
        const char *first = memchr(line, ':', (size_t)(end - line));
        const char *second = first ? memchr(first + 1, ':', (size_t)(end - first - 1)) : NULL;
        if (!second)
            continue;
        const struct group group = {{first + 1, (size_t)(second - first - 1)},
                                    {second + 1, (size_t)(end - second - 1)}};
        if (lists(group.controllers, controller))
            return group;
        if (group.controllers.length == 0)
            found = group;
    }
    return found;
}

/* A container may have its own group mounted as the top, so missing folders are passed over. */
static size_t least_up_from(struct path *root, struct slice mount, struct slice group,
                            limit_reader *read_limit)
{
    size_t least = SIZE_MAX;
    group.length -= group.length == 1; /* the top is "/" */
    for (const char *end = group.start + group.length; end;
         end = memrchr(group.start, '/', (size_t)(end - group.start))) {
        const size_t length = root->length;
        extend(root, whole(mount.length > 0 ? MOUNTS "/" : MOUNTS));
        extend(root, mount);
        extend(root, (struct slice){group.start, (size_t)(end - group.start)});
        least = gc_min(least, read_limit(root));
        root->length = length;
    }
    return least;
}

static size_t least_limit(const char *controller, limit_reader *version_1, limit_reader *version_2)
{
    struct path root;
    char lines[4096];
    const char *substitute = secure_getenv("MIDDEN_SYSTEM_ROOT");
    root.length = 0;
    extend(&root, whole(substitute ? substitute : ""));
    read_below(&root, "/proc/self/cgroup", lines, sizeof lines);
    const struct group group = find_group(lines, controller);
    const struct slice none = whole("");
    if (!group.path.start)
        return gc_min(least_up_from(&root, none, none, version_2),
                      least_up_from(&root, whole(controller), none, version_1));
    if (group.controllers.length == 0)
        return least_up_from(&root, none, group.path, version_2);
    /* Controllers that are mounted together, as "cpu,cpuacct", may or may not each have a link. */
    const size_t least = least_up_from(&root, whole(controller), group.path, version_1);
    return least == SIZE_MAX && group.controllers.length > strlen(controller)
               ? least_up_from(&root, group.controllers, group.path, version_1)
               : least;
}

/* ---- Limits ---------------------------------------------------------------------------------- */

static size_t memory_in_version_1(struct path *folder)
{
    return read_number(folder, "/memory.limit_in_bytes", 0);
}

static size_t memory_in_version_2(struct path *folder)
{
    return gc_min(read_number(folder, "/memory.max", 0), read_number(folder, "/memory.high", 0));
}

size_t gc_container_memory(void)
{
    return least_limit("memory", memory_in_version_1, memory_in_version_2);
}

/* From the processor time that a group gets in each period. */
static size_t whole_processors(size_t quota, size_t period)
{
    return quota == SIZE_MAX || period == SIZE_MAX ? SIZE_MAX : (quota + period - 1) / period;
}

static size_t processors_in_version_1(struct path *folder)
{
    return whole_processors(read_number(folder, "/cpu.cfs_quota_us", 0),
                            read_number(folder, "/cpu.cfs_period_us", 0));
}

static size_t processors_in_version_2(struct path *folder)
{
    return whole_processors(read_number(folder, "/cpu.max", 0), read_number(folder, "/cpu.max", 1));
}

size_t gc_processors_at_hand(void)
{
    return gc_min(gc_allowed_processors(),
                  least_limit("cpu", processors_in_version_1, processors_in_version_2));
}
