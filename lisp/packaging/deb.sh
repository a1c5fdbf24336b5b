#!/bin/sh
# Makes a Debian package beside FOLDER from the files installed in FOLDER/debian/midden, and from
# FOLDER/debian/copyright. That is the layout which dpkg's tools expect. DEBFULLNAME and DEBEMAIL
# name the maintainer.
#
#   lisp/packaging/deb.sh FOLDER VERSION ABI
set -eu
umask 022

version=$2 abi=$3 root=debian/midden
maintainer="${DEBFULLNAME:-midden} <${DEBEMAIL:-midden@example.org}>"
architecture=$(dpkg-architecture -q DEB_HOST_ARCH)
install -D -m 644 -t "$1/$root/usr/share/doc/midden" README.md
cp -R examples "$1/$root/usr/share/doc/midden"
# These work only in the source tree.
(cd "$1/$root/usr/share/doc/midden/examples" && rm -r experiments examples.mk)
cp --parents docs/*.md docs/images/*.png docs/images/*.svg "$1/$root/usr/share/doc/midden"
cd "$1"

set -- "$root/usr/bin/midden" "$root"/usr/lib/*/*.so."$abi"
strip --remove-section=.comment --strip-unneeded "$@"
strip --remove-section=.comment --strip-debug "$root"/usr/lib/*/*.a
gzip -9n "$root/usr/share/man/man1/midden.1"

cat >debian/changelog <<END
midden ($version) unstable; urgency=medium

  * The midden command, its manual and examples, and the libraries libmidden
    and libmidden-gc with their headers.
  * The programs and files of every earlier release keep working, as
    docs/compatibility.md describes.

 -- $maintainer  $(date -R ${SOURCE_DATE_EPOCH:+-u -d "@$SOURCE_DATE_EPOCH"})
END
gzip -9n <debian/changelog >"$root/usr/share/doc/midden/changelog.gz"
cp debian/copyright "$root/usr/share/doc/midden"

mkdir -p "$root/usr/share/lintian/overrides"
cat >"$root/usr/share/lintian/overrides/midden" <<END
# One package holds the command, the libraries and their headers.
midden: link-to-shared-library-in-wrong-package *
midden: package-name-doesnt-match-sonames *
END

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
Maintainer: $maintainer

Package: midden
Architecture: any
Depends: \${shlibs:Depends}, libedit2
Suggests: libgmp-dev, libunistring-dev, pkg-config
Description: Scheme whose garbage collector can be switched while it runs
 An R7RS interpreter, a laboratory for comparing garbage collectors, and the
 C libraries and headers for embedding either.
END
dpkg-shlibdeps -xmidden "$@"
dpkg-gencontrol -P"$root"
dpkg-deb --root-owner-group --build "$root" "../midden_${version}_$architecture.deb" >/dev/null
echo "Built $(realpath "../midden_${version}_$architecture.deb")"
