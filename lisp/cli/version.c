/* lisp/cli/version.c: the versions of midden and of the libraries in use. */
#include "lisp/cli/version.h"

#include "lisp/cli/editline.h"
#include "lisp/midden.h"
#include "lisp/page/page.h"

#include <gmp.h>
#include <string.h>
#include <unistring/version.h>

void print_versions(void)
{
    puts("midden " MIDDEN_VERSION);
    printf("GMP %s\n", gmp_version);
    printf("libunistring %d.%d.%d\n", _libunistring_version >> 16,
           _libunistring_version >> 8 & 0xff, _libunistring_version & 0xff);
    printf("Jansson %s\n", jansson_version_str());
    /* editline does not tell its release, so this is the interface that midden was built for. */
    if (load_editline())
        printf("editline %d.%d\n", LIBEDIT_MAJOR, LIBEDIT_MINOR);
    else
        puts("editline is not installed");
    const char *charts = chart_js_version();
    printf("Chart.js %.*s\n", (int)strcspn(charts, "\r\n"), charts);
}
