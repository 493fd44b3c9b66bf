#!/bin/sh
# deb.sh VERSION TIME BUILD: turns the tarball in BUILD into Debian packages beside it.
# DEBFULLNAME and DEBEMAIL name their maintainer.
set -eu
version=$1 time=$2 build=$3
maintainer="${DEBFULLNAME:-The Cuspon contributors} <${DEBEMAIL:-nobody@cuspon.invalid}>"

rm -rf "$build/deb"
mkdir "$build/deb"
tar --extract --file "$build/cuspon-$version.tar.gz" --directory "$build/deb"
(
    cd "$build/deb/cuspon-$version"
    cp -R packaging/debian debian
    cp LICENSE debian/copyright
    sed -i -e "s|@MAINTAINER@|$maintainer|" -e "s|@VERSION@|$version|" \
        -e "s|@DATE@|$(date -uR -d "@$time")|" \
        -e "s|@BUILD_PACKAGES@|$(paste -sd, packaging/build-packages)|" \
        debian/control debian/changelog
    dpkg-buildpackage --build=binary --no-sign
)
mv "$build"/deb/*.deb "$build"
ls "$build"/*_"$version"_*.deb
