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
    value name;    /* or FALSE */
    value library; /* the one to import it from, or FALSE if it is in scope */
};

struct search {
    struct spelling spelling;
    struct guess best;
};

/* Of names that are equally near, the first one offered wins. */
static void offer(struct search *search, value name, value library)
{
    consider_spelling(&search->spelling, symbol_name(name));
    if (search->spelling.nearest == symbol_name(name) && search->best.name != name)
        search->best = (struct guess){name, library};
}

static void offer_locals(struct search *search, value global, struct position place)
{
    for (value rest = as_global(global)->mentions; rest != NIL; rest = cdr(rest))
        if (car(car(rest)) == place.packed)
            for (value names = cdr(car(rest)); names != NIL; names = cdr(names))
                offer(search, car(names), FALSE);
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
            offer(search, entry.key, FALSE);
    for (struct table_entry entry = {0}; table_next(bindings, &entry);)
        if (!is_suspect(entry.item))
            offer(search, entry.key, FALSE);
}

static void offer_built_in(struct midden *vm, struct search *search, value environment)
{
    const bool is_open = environment_is(environment, ENVIRONMENT_OPEN);
    for (value rest = image_libraries(vm); rest != NIL; rest = cdr(rest)) {
        const struct library *library = as_library(car(rest));
        if (is_internal_library(library->key))
            continue;
        for (struct table_entry entry = {0}; table_next(library->exports, &entry);)
            if (find_built_in_provider(vm, entry.key) == car(rest))
                offer(search, entry.key, is_open ? FALSE : car(rest));
    }
    offer(search, intern(vm, "import"), FALSE);
    offer(search, intern(vm, "define-library"), FALSE);
}

/* A library of the user's that is loaded, or else a built-in one; or FALSE. */
static value find_exporter(struct midden *vm, value name)
{
    for (value rest = vm->roots[ROOT_LIBRARIES]; rest != NIL; rest = cdr(rest)) {
        const value exports = as_library(car(rest))->exports;
        if (exports != FALSE && table_ref(vm, exports, name) != UNBOUND)
            return car(rest);
    }
    return find_built_in_provider(vm, name);
}

static struct guess guess_meaning(struct midden *vm, value global, struct position place)
{
    const value name = as_global(global)->name;
    const value exporter = find_exporter(vm, name);
    if (exporter != FALSE)
        return (struct guess){name, exporter};
    struct search search = {.spelling = {.word = symbol_name(name)}, .best = {FALSE, FALSE}};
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
    const char *meant = symbol_name(guess.name);
    if (guess.name != name)
        port_printf(vm, port, "did you mean %s?%s", meant, guess.library == FALSE ? "" : " Then ");
    if (guess.library != FALSE)
        port_printf(vm, port, "add (import (%.200s))", symbol_name(as_library(guess.library)->key));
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
    if (guess.name == FALSE || (guess.name == name && guess.library == FALSE))
        return;
    port_write_c(vm, port, "  hint: ");
    if (error->kind != make_fixnum(ERROR_UNBOUND))
        port_printf(vm, port, "this is inside a use of %.200s, which is unbound; ",
                    symbol_name(name));
    write_guess(vm, port, name, guess);
    port_write_c(vm, port, "\n");
}
