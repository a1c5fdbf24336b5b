#!/usr/bin/env bash
# Installs a clone of the working tree, with `make install` and as a Debian package, removes the
# clone, and uses what was installed. On the way it follows docs/adding-a-collector.md.
set -euo pipefail

source=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'echo "FAIL tests/package.sh, line $LINENO: $BASH_COMMAND" >&2' ERR
set -o errtrace
unset MAKEFLAGS MAKELEVEL BUILD PREFIX DESTDIR MIDDEN_GC
cd "$scratch"
prefix=$scratch/prefix

clone() {
    mkdir origin
    tar -C "$source" --exclude=./build --exclude=./.git -c . | tar -C origin -x
    git -C origin init --quiet
    git -C origin add .
    git -C origin -c user.name=test -c user.email=test@localhost commit --quiet --message=test
    git clone --quiet "file://$scratch/origin" clone
    rm -rf origin
}

build() {
    make -C clone LDFLAGS=-Wl,--build-id=0xc0ffee42 "$@" >/dev/null
}

add_a_collector() {
    cp clone/examples/collector/mark_block.c clone/gc/collectors/
    sed -i 's/^    X(gc_zero)/    X(gc_mark_block) \\\n&/' clone/gc/collectors/registry.c
    build
    local midden=(clone/build/midden --gc=mark-block --gc-verify)
    "${midden[@]}" --gc-stats clone/examples/benchmarks/binarytrees.scm >/dev/null 2>stats
    grep -Eq 'freed-blocks +[1-9]' stats
    "${midden[@]}" --gc-shuffle=1 --gc-stress=9973 clone/examples/benchmarks/parser.scm >/dev/null
}

switches_collectors() {
    [[ $("$1" -e "(define l (iota 99999)) (gc-set-algorithm 'rc-immix) (gc)" \
        -p '(list (gc-algorithm) (length l))') == '(rc-immix 99999)' ]]
}

# runs_examples LINK-FLAG PKG-CONFIG-FLAG...
runs_examples() {
    local flags
    read -ra flags < <(pkg-config --cflags --libs "${@:2}" midden-gc)
    cc -O2 "$1" embedding/tree.c "${flags[@]}" -o tree
    ./tree >printed
    grep -Eq '^generational +[0-9]+ keys, +[1-9][0-9]* collections and +[1-9]' printed
    read -ra flags < <(pkg-config --cflags --libs "${@:2}" midden)
    cc -O2 "$1" -pthread embedding/interpreters.c "${flags[@]}" -o interpreters
    ./interpreters >printed
    grep -Fqx '(generational 10485760)' printed
    grep -Fqx '(rc-immix 10485760)' printed
    (($(grep -Fcx '<eval>:1:1: count-bits: expected a natural number' printed) == 2))
}

exports_only_its_interface() {
    local declared exported
    declared=$(cat "$prefix"/include/midden/*.h | grep -Eo '\b(gc|midden)_[a-z_]+\(' | tr -d '(')
    exported=$({ nm -D --defined-only "$prefix"/lib/*.so && nm -g --defined-only "$prefix"/lib/*.a; } |
        awk 'NF == 3 { print $3 }')
    grep -qx gc_create <<<"$exported"
    if grep -Fvx "$declared" <<<"$exported"; then false; fi
    if nm -Du "$prefix"/lib/*.so | grep -Ew '_?exit|abort'; then false; fi
}

lives_beside_boehm() {
    local ours=("$prefix"/include/midden/*.h)
    printf '#include <%s>\n' gc.h gc/gc_inline.h "${ours[@]#"$prefix/include/"}" >both.c
    echo 'int main(void) { struct gc_mutator *heap; GC_INIT();
          return !GC_malloc(16) || gc_create(0, &heap) || !gc_allocate_cell(heap, 0, 0); }' >>both.c
    for compiler in cc c++; do
        "$compiler" -Wall -Werror both.c -I"$prefix/include" -L"$prefix/lib" -lmidden-gc -lgc -o both
        ./both
    done
}

has_a_manual_page() {
    MANWIDTH=200 man --warnings -M "$prefix/share/man" midden >page 2>warnings
    [[ ! -s warnings ]]
    { midden --help | sed '/^Keys/,$d' && midden compare --help; } |
        sed -En 's/^  ([^ =]+).*/\1/p' >words
    while read -r word; do grep -Fqe "$word" page; done <words
}

# completes LINE CURRENT-WORD EXPECTED
completes() {
    # shellcheck source=lisp/packaging/midden.bash
    . "$prefix/share/bash-completion/completions/midden"
    read -ra COMP_WORDS <<<"$1"
    COMP_LINE=$1 COMP_POINT=${#1} COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
    _midden midden "$2" || true
    [[ ${COMPREPLY[*]} == "$3" ]]
}

# Into a root of its own, with this machine's list of packages to meet the dependencies.
install_package() {
    mkdir -p root/var/lib/dpkg/{info,updates}
    sed '/^Package: midden$/,/^$/d' /var/lib/dpkg/status >root/var/lib/dpkg/status
    PATH=$PATH:/usr/sbin:/sbin dpkg --root="$scratch/root" --log=/dev/null --force-not-root \
        --no-triggers --install ./*.deb >/dev/null 2>dpkg-errors || { tail dpkg-errors && false; }
    for needed in libc6 libgmp10 libunistring libedit2; do
        dpkg-deb --field ./*.deb Depends | grep -q "$needed"
    done
}

carries_notices_and_a_changelog() {
    local folder=root/usr/share/doc/midden package
    for package in libjs-chart.js libjansson-dev; do
        [[ $(<"$folder/copyright") == *"$(<"/usr/share/doc/$package/copyright")"* ]]
    done
    grep -q '@kurkle/color' "$folder/copyright"
    [[ $(zcat "$folder/changelog.gz" | dpkg-parsechangelog -l - -S Version) == \
        "$(dpkg-deb --field ./*.deb Version)" ]]
    lintian --allow-root --fail-on error,warning ./*.deb
}

clone
build install PREFIX="$prefix"
build install PREFIX='/a place' DESTDIR="$scratch/staged"
grep -Fqx 'libdir=/a\ place/lib' 'staged/a place/lib/pkgconfig/midden.pc'
build uninstall PREFIX='/a place' DESTDIR="$scratch/staged"
[[ -z $(find staged ! -type d) ]]
build deb
add_a_collector
cp -R clone/build/*.deb clone/examples/embedding .
rm -rf clone

export PATH=$prefix/bin:$PATH PKG_CONFIG_PATH=$prefix/lib/pkgconfig LD_LIBRARY_PATH=$prefix/lib
switches_collectors "$prefix/bin/midden"
(($(readelf -n "$prefix/bin/midden" "$prefix"/lib/*.so | grep -c c0ffee42) == 3))
runs_examples -pie
runs_examples -static --static
exports_only_its_interface
lives_beside_boehm
has_a_manual_page
completes 'midden --gc=gene' gene generational
completes 'midden compare --gc=copy,sti' copy,sti copy,sticky-immix
completes 'midden compare --ru' --ru --runs=
completes 'midden --gc-option=lazy' lazy lazy-sweep=

install_package
carries_notices_and_a_changelog
rm -rf "$prefix"
libraries=$(echo "$scratch"/root/usr/lib/*-linux-*)
export PKG_CONFIG_PATH=$libraries/pkgconfig PKG_CONFIG_SYSROOT_DIR=$scratch/root LD_LIBRARY_PATH=$libraries
switches_collectors root/usr/bin/midden
runs_examples -pie --keep-system-cflags --keep-system-libs
echo 'The installation and the package work.'
