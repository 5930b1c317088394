#!/bin/sh
# Installs the files of this package under a prefix, or removes them again.
set -eu

usage='usage: install.sh [--uninstall] [PREFIX]
PREFIX is /usr/local for root, and ~/.local for anyone else. DESTDIR, if set, goes before it.'

fail() {
	printf 'install.sh: %s\n' "$1" >&2
	exit "${2:-1}"
}

action=install
case ${1:-} in
--uninstall) action=uninstall && shift ;;
-h | --help) echo "$usage" && exit ;;
esac
case $#:${1:-} in
0:) if [ "$(id -u)" -eq 0 ]; then prefix=/usr/local; else prefix=$HOME/.local; fi ;;
1:/*) prefix=${1%/} ;;
1:[!-]*) prefix=$PWD/${1%/} ;;
*) fail "$usage" 2 ;;
esac
case $prefix in
*[\"\`\$\\%]*) fail "a desktop entry cannot name a folder with any of \" \` \$ \\ %: $prefix" 2 ;;
esac
root=${DESTDIR:+$(realpath -m "$DESTDIR")}$prefix

cd "$(dirname "$0")"
[ "$(realpath -m "$root/")" != "$(pwd -P)" ] || fail "$root is the package itself; choose another prefix" 2
files=$(find bin share -type f)
entry=$(find share -name '*.desktop')

if [ $action = install ]; then
	{ mkdir -p "$root/bin" "$root/share" && [ -w "$root/bin" ] && [ -w "$root/share" ]; } 2>/dev/null ||
		fail "cannot write to $root; use sudo, or name another prefix"
	for file in $files; do
		case $file in
		bin/*) install -D -m 755 "$file" "$root/$file" ;;
		*) install -D -m 644 "$file" "$root/$file" ;;
		esac
	done
	if [ -n "$entry" ]; then
		# The desktop's PATH need not have the prefix. Some launchers cannot read quotes, so those come only where needed.
		program=$prefix/bin/sojourn
		case $program in
		*[!A-Za-z0-9/._+-]*) program=\"$program\" ;;
		esac
		program=$program awk '/^Exec=/ { $0 = "Exec=" ENVIRON["program"] " %f" } 1' "$entry" >"$root/$entry"
	fi
else
	[ -e "$root/bin/sojourn" ] || fail "Sojourn is not installed in $root"
	for file in $files; do
		rm -f "$root/$file"
	done
	rmdir "$root/share/doc/sojourn" 2>/dev/null || true
fi

# refresh PACKAGE COMMAND...
refresh() {
	package=$1 && shift
	if ! command -v "$1" >/dev/null; then
		echo "There is no $1, so .poosl files will not open with a click. Install $package, and run this again." >&2
	elif ! said=$("$@" 2>&1); then
		fail "$1 failed: $said"
	fi
}

# Whoever stages files under DESTDIR renews the caches where they end up.
if [ -n "$entry" ] && [ -z "${DESTDIR:-}" ]; then
	umask 022
	refresh shared-mime-info update-mime-database "$root/share/mime"
	refresh desktop-file-utils update-desktop-database "$root/share/applications"
	touch "$root/share/icons/hicolor" # an icon cache that is older than its folder is not used
fi

if [ $action = uninstall ]; then
	echo "Removed Sojourn from $root."
	exit
fi
echo "Installed Sojourn in $root."
case :$PATH: in
*:"$prefix/bin":*) ;;
*) echo "Add $prefix/bin to your PATH to use the sojourn command." ;;
esac
