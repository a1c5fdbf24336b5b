/* lisp/cli/manual.c: gathering the manual from the declarations. */
#include "lisp/cli/manual.h"

#include "lisp/expand/expander.h"
#include "lisp/object/primitive.h"

#include <stdio.h>

#define SUMMARY_OF(name, text, function, usage, summary) summary,
#define KEYWORD_SUMMARY_OF(name, text, usage, summary) summary,
static const char *const special_summaries[SPECIAL_COUNT] = {
    EACH_SPECIAL_FORM(SUMMARY_OF, SUMMARY_OF, KEYWORD_SUMMARY_OF)};

/* `text` starts with a sample call, or with a bare name. */
static struct manual_entry parse_entry(const char *text, const char *library)
{
    int size = 0;
    for (int depth = 0; text[size] && (depth > 0 || text[size] != ' '); size++)
        depth += (text[size] == '(') - (text[size] == ')');
    struct manual_entry entry = {.summary = text + size + (text[size] == ' '), .library = library};
    const char *name = text + (text[0] == '(');
    snprintf(entry.name, sizeof entry.name, "%.*s", (int)strcspn(name, " )"), name);
    snprintf(entry.signature, sizeof entry.signature, "%.*s", size, text);
    return entry;
}

static struct manual_entry special_entry(enum special special)
{
    struct manual_entry entry = parse_entry(special_names[special], "");
    entry.summary = special_summaries[special];
    if (special_usages[special][0])
        snprintf(entry.signature, sizeof entry.signature, "%s", special_usages[special]);
    return entry;
}

static struct manual_entry entry_at(size_t index)
{
    if (index < SPECIAL_COUNT)
        return special_entry((enum special)index);
    index -= SPECIAL_COUNT;
    if (index < boot_comment_count)
        return parse_entry(boot_comments[index].text, boot_comments[index].library);
    const struct primitive *primitive = primitive_at(index - boot_comment_count);
    return parse_entry(primitive->documentation, primitive->library);
}

bool next_manual_entry(size_t *next, struct manual_entry *entry)
{
    while (*next < SPECIAL_COUNT + boot_comment_count + primitive_count()) {
        *entry = entry_at((*next)++);
        if (entry->name[0] != '%')
            return true;
    }
    return false;
}

bool find_manual_entry(const char *name, const char *library, struct manual_entry *entry)
{
    bool is_found = false;
    struct manual_entry other;
    for (size_t next = 0; next_manual_entry(&next, &other);)
        if (strcmp(other.name, name) == 0 && (!is_found || strcmp(other.library, library) == 0)) {
            *entry = other;
            is_found = true;
        }
    return is_found;
}
