/* lisp/diagnostics/hint.c: guessing what an unbound name was meant to be. */
#include "lisp/diagnostics/hint.h"

#include "lisp/diagnostics/spelling.h"
#include "lisp/expand/environment.h"
#include "lisp/object/library.h"
#include "lisp/object/symbol.h"
#include "lisp/port/port.h"
#include "lisp/vm/image.h"

#include <ctype.h>
#include <strings.h>

struct guess {
    const char *name;    /* or NULL */
    const char *library; /* the key of the one to import it from, or NULL if it is in scope */
};

struct search {
    struct spelling spelling;
    struct guess best;
};

/* Of names that are equally near, the first one offered wins. */
static void offer(struct search *search, const char *name, const char *library)
{
    consider_spelling(&search->spelling, name);
    if (search->spelling.nearest != search->best.name)
        search->best = (struct guess){name, library};
}

static void offer_locals(struct search *search, value global, struct position place)
{
    for (value rest = as_global(global)->mentions; rest != NIL; rest = cdr(rest))
        if (car(car(rest)) == place.packed)
            for (value names = cdr(car(rest)); names != NIL; names = cdr(names))
                offer(search, symbol_name(car(names)), NULL);
}

static bool is_own(value binding)
{
    return is_global(binding) && !environment_is(as_global(binding)->home, ENVIRONMENT_BUILT_IN) &&
           global_is(binding, GLOBAL_DEFINED | GLOBAL_ANNOUNCED);
}

static void offer_top_level(struct search *search, value environment)
{
    const value bindings = as_environment(environment)->bindings;
    for (struct table_entry entry = {0}; table_next(bindings, &entry);)
        if (is_own(entry.item))
            offer(search, symbol_name(entry.key), NULL);
    for (struct table_entry entry = {0}; table_next(bindings, &entry);)
        if (!is_suspect(entry.item))
            offer(search, symbol_name(entry.key), NULL);
}

static void offer_built_in(const struct midden *vm, struct search *search, value environment)
{
    const bool is_open = environment_is(environment, ENVIRONMENT_OPEN);
    for (struct catalogue_entry entry = {0}; next_catalogue_entry(vm, &entry);)
        if (entry.name)
            offer(search, entry.name, is_open ? NULL : entry.library);
    offer(search, "import", NULL);
    offer(search, "define-library", NULL);
}

/* The key of a library of the user's that is loaded, or else of a built-in one; or NULL. */
static const char *find_exporter(struct midden *vm, value name)
{
    for (value rest = vm->roots[ROOT_LIBRARIES]; rest != NIL; rest = cdr(rest)) {
        const struct library *library = as_library(car(rest));
        if (library->exports != FALSE && table_ref(vm, library->exports, name) != UNBOUND)
            return symbol_name(library->key);
    }
    return find_in_catalogue(vm, symbol_name(name));
}

static struct guess guess_meaning(struct midden *vm, value global, struct position place)
{
    const value name = as_global(global)->name;
    const char *exporter = find_exporter(vm, name);
    if (exporter)
        return (struct guess){symbol_name(name), exporter};
    struct search search = {.spelling = {.word = symbol_name(name)}};
    offer_locals(&search, global, place);
    offer_top_level(&search, as_global(global)->home);
    offer_built_in(vm, &search, as_global(global)->home);
    return search.best;
}

static bool has_capitals(const char *name)
{
    for (; *name; name++)
        if (isupper((unsigned char)*name))
            return true;
    return false;
}

static void write_guess(struct midden *vm, value port, value name, struct guess guess)
{
    const char *written = symbol_name(name);
    const char *meant = guess.name;
    if (strcmp(meant, written) != 0)
        port_printf(vm, port, "did you mean %s?%s", meant, guess.library ? " Then " : "");
    if (guess.library)
        port_printf(vm, port, "add (import (%.200s))", guess.library);
    else if (has_capitals(written) && strcasecmp(written, meant) == 0)
        port_write_c(vm, port, " Letter case matters, unless the file starts with #!fold-case");
}

void write_hint(struct midden *vm, value port, const struct error_object *error,
                struct position place)
{
    if (!is_placeholder(error->unbound))
        return;
    const value name = as_global(error->unbound)->name;
    const value bindings = as_environment(as_global(error->unbound)->home)->bindings;
    if (has_type(table_ref(vm, bindings, name), TYPE_MACRO)) {
        port_printf(vm, port, "  hint: define the macro %.200s before the code that uses it\n",
                    symbol_name(name));
        return;
    }
    const struct guess guess = guess_meaning(vm, error->unbound, place);
    if (!guess.name || (strcmp(guess.name, symbol_name(name)) == 0 && !guess.library))
        return;
    port_write_c(vm, port, "  hint: ");
    if (error->kind != make_fixnum(ERROR_UNBOUND))
        port_printf(vm, port, "this is inside a use of %.200s, which is unbound; ",
                    symbol_name(name));
    write_guess(vm, port, name, guess);
    port_write_c(vm, port, "\n");
}
