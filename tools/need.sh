#!/bin/sh
# Installs those of the named Debian packages that are missing, as root or through sudo.
# COMMAND:PACKAGE is content with that command from anywhere, as with a Node.js that is not Debian's.
set -eu

if ! command -v apt-get >/dev/null; then
    echo "There is no apt here. If the next step fails, install what Debian calls: $*" >&2
    exit 0
fi

installed=$(dpkg-query --show --showformat '${db:Status-Status} ${Package}\n' |
    sed -n 's/^installed //p')
missing=
for wanted in "$@"; do
    package=${wanted#*:}
    if [ "$package" != "$wanted" ] && command -v "${wanted%%:*}" >/dev/null; then
        continue
    fi
    echo "$installed" | grep -qxF "$package" || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

refuse() {
    printf 'Packages are missing. Have root run this, then try again:\n\n' >&2
    printf '    apt-get update && apt-get install --no-install-recommends%s\n\n' "$missing" >&2
    exit 1
}

# A CI machine is thrown away, so dpkg need not wait for its disk.
apt_get() {
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 \
        -o Dpkg::Use-Pty=0 -o Acquire::Retries=3 ${CI:+-o Dpkg::Options::=--force-unsafe-io} "$@"
}

echo "Installing Debian packages, which may take some minutes:$missing" >&2
sudo=
if [ "$(id -u)" -ne 0 ]; then
    sudo=sudo
    { command -v sudo >/dev/null && sudo true; } || refuse
fi
# One unreachable source fails the update, though the others may well have the packages.
apt_get update || true
# shellcheck disable=SC2086 # a list of words
if ! log=$(apt_get install --yes --no-remove --no-install-recommends $missing 2>&1); then
    echo "$log" >&2
    refuse
fi
