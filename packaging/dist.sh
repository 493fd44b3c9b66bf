#!/bin/sh
# dist.sh NAME TIME BUILD: writes BUILD/NAME.tar.gz from the files that git tracks, as they stand.
# Where there is no git, as in an unpacked tarball, it takes all but what was built.
set -eu
name=$1 time=$2 build=$3
list=$build/$name.files

if [ -e .git ]; then
    git ls-files -z >"$list"
else
    find . \( -samefile "$build" -o -path ./build -o -name node_modules -o -name __pycache__ \
        -o -name '*.db' -o -name '*.db-*' -o -name .env \) -prune -o -type f -printf '%P\0' >"$list"
fi
LC_ALL=C sort -z -o "$list" "$list"
tar --create --file "$build/$name.tar.gz" --use-compress-program 'gzip -9n' \
    --transform "s|^|$name/|S" --mtime "@$time" --owner 0 --group 0 --numeric-owner \
    --mode u=rwX,go=rX --null --files-from "$list"
rm "$list"
