#!/bin/sh
# Makes a Debian package beside FOLDER from the files installed in FOLDER/debian/midden. That is the
# layout which dpkg's tools expect. DEBFULLNAME and DEBEMAIL name the maintainer.
#
#   lisp/packaging/deb.sh FOLDER VERSION ABI
set -eu
umask 022

version=$2 abi=$3 root=debian/midden
architecture=$(dpkg-architecture -q DEB_HOST_ARCH)
install -D -m 644 -t "$1/$root/usr/share/doc/midden" README.md
cp -R examples "$1/$root/usr/share/doc/midden"
# These work only in the source tree.
(cd "$1/$root/usr/share/doc/midden/examples" && rm -r experiments examples.mk)
cp --parents docs/*.md docs/images/*.png docs/images/*.svg "$1/$root/usr/share/doc/midden"
cd "$1"

set -- "$root/usr/bin/midden" "$root"/usr/lib/*/*.so."$abi"
strip --strip-unneeded "$@"
strip --strip-debug "$root"/usr/lib/*/*.a
gzip -9n "$root/usr/share/man/man1/midden.1"

mkdir "$root/DEBIAN"
printf "%s $abi midden (>= $version)\n" libmidden-gc libmidden >"$root/DEBIAN/shlibs"
echo 'activate-noawait ldconfig' >"$root/DEBIAN/triggers"
(cd "$root" && find usr -type f -exec md5sum {} + >DEBIAN/md5sums)
chmod -R u+w,go-w,a+rX,g-s "$root"

# The REPL loads editline on demand, so dpkg-shlibdeps does not see it.
cat >debian/control <<END
Source: midden
Section: lisp
Priority: optional
Maintainer: ${DEBFULLNAME:-midden} <${DEBEMAIL:-root@localhost}>

Package: midden
Architecture: any
Depends: \${shlibs:Depends}, libedit2
Suggests: libgmp-dev, libunistring-dev, pkg-config
Description: Scheme whose garbage collector can be switched while it runs
 An R7RS interpreter, a laboratory for comparing garbage collectors, and the
 C libraries and headers for embedding either.
END
printf 'midden (%s) unstable; urgency=low\n\n  * Built from the source.\n\n -- %s <%s>  %s\n' \
    "$version" "${DEBFULLNAME:-midden}" "${DEBEMAIL:-root@localhost}" "$(date -R)" >debian/changelog
dpkg-shlibdeps -xmidden "$@"
dpkg-gencontrol -P"$root"
dpkg-deb --root-owner-group --build "$root" "../midden_${version}_$architecture.deb" >/dev/null
echo "Built $(realpath "../midden_${version}_$architecture.deb")"
