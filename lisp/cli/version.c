/* lisp/cli/version.c: the versions of midden and of the libraries in use. */
#include "lisp/cli/version.h"

#include "lisp/cli/editline.h"
#include "lisp/cli/streams.h"
#include "lisp/midden.h"
#include "lisp/page/page.h"

#include <gmp.h>
#include <string.h>
#include <unistring/version.h>

void print_versions(void)
{
    fputs("midden " MIDDEN_VERSION "\n", standard_output());
    fprintf(standard_output(), "GMP %s\n", gmp_version);
    fprintf(standard_output(), "libunistring %d.%d.%d\n", _libunistring_version >> 16,
            _libunistring_version >> 8 & 0xff, _libunistring_version & 0xff);
    fprintf(standard_output(), "Jansson %s\n", jansson_version_str());
    /* editline does not tell its release, so this is the interface that midden was built for. */
    if (load_editline())
        fprintf(standard_output(), "editline %d.%d\n", LIBEDIT_MAJOR, LIBEDIT_MINOR);
    else
        fputs("editline is not installed\n", standard_output());
    const char *charts = chart_js_version();
    fprintf(standard_output(), "Chart.js %.*s\n", (int)strcspn(charts, "\r\n"), charts);
}
