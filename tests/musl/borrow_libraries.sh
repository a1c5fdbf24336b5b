#!/bin/sh
# Debian has musl, but no other library built for it. musl can load those built for glibc, given a
# few names. This links them and their headers into FOLDER, beside a library of those names.
#
#   tests/musl/borrow_libraries.sh FOLDER
set -eu

source=$(cd "$(dirname "$0")" && pwd)
system=/usr/lib/$(gcc -print-multiarch)
mkdir -p "$1/include" "$1/lib"
cd "$1"

ln -sf "/usr/include/$(gcc -print-multiarch)/gmp.h" /usr/include/jansson*.h /usr/include/check*.h \
    /usr/include/histedit.h /usr/include/unistring include
dpkg-query --listfiles libunistring-dev | grep '^/usr/include/[^/]*\.h$' | xargs ln -sft include
for name in gmp unistring jansson subunit edit tinfo bsd md; do
    for library in "$system/lib$name".so* "${system#/usr}/lib$name".so*; do
        [ ! -e "$library" ] || ln -sf "$library" lib
    done
done
ln -sf "$system/libcheck_pic.a" lib

set --
for name in __pthread_register_cancel __pthread_unregister_cancel __register_atfork \
    pthread_rwlockattr_setkind_np; do
    set -- "$@" "-Wl,--defsym=$name=do_nothing"
done
for name in __asprintf_chk __explicit_bzero_chk __printf_chk __pthread_unwind_next __read_chk \
    __vsprintf_chk _obstack_newchunk obstack_vprintf; do
    set -- "$@" "-Wl,--defsym=$name=never_called"
done
musl-gcc -O2 -shared -fPIC "$source/glibc_names.c" "$@" -o lib/libglibc-names.so
