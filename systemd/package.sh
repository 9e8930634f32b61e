#!/usr/bin/env bash
# Usage: package.sh BUILD_FOLDER [OUTPUT_FOLDER]
# Packs the programs that are already built there as a .deb, and prints its path.
set -euo pipefail
umask 022

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
build=$(realpath "$1")
output=$(realpath "${2:-$build}")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# dpkg-shlibdeps expects this layout.
stage=$scratch/debian/fairdice
mkdir -p "$stage/DEBIAN"
touch "$scratch/debian/control"

# Whoever makes the package answers for it.
maintainer() {
  local name email
  name=${DEBFULLNAME:-$(git -C "$here" config user.name 2>/dev/null || id -un)}
  email=${DEBEMAIL:-$(git -C "$here" config user.email 2>/dev/null || echo "$(id -un)@localhost")}
  echo "$name <$email>"
}

DESTDIR=$stage cmake --install "$build" --prefix /usr --strip >/dev/null
for part in share/man bin/fairdice-drand share/fairdice/index.html; do
  [[ -e $stage/usr/$part ]] && continue
  echo "package: $part has not been built; ./dev package builds everything" >&2
  exit 1
done
find "$stage/usr/share/man" -type f -exec gzip -9n {} +

# Code of these packages is inside our programs, so their notices go along.
built_in=(libsodium-dev libunistring-dev libcli11-dev libfmt-dev nlohmann-json3-dev
  libtomlplusplus-dev golang-github-cloudflare-circl-dev
  "golang-$(go env GOVERSION | grep -oE '[0-9]+\.[0-9]+')-src")
docs=$stage/usr/share/doc/fairdice
cp "$here/debian/copyright" "$docs/"
mkdir "$docs/notices"
for package in "${built_in[@]}"; do cp "/usr/share/doc/$package/copyright" "$docs/notices/$package"; done

cd "$scratch"
declare -A fields
fields[version]=$(sed -n 's/^CMAKE_PROJECT_VERSION:STATIC=//p' "$build/CMakeCache.txt")
fields[architecture]=$(dpkg --print-architecture)
fields[maintainer]=$(maintainer)
fields[size]=$(du -sk --apparent-size "$stage/usr" | cut -f 1)
fields[libraries]=$(find "$stage/usr" -type f \( -path '*bin/*' -o -name '*.so.*' \) \
  -exec dpkg-shlibdeps -O {} + | sed -n 's/^shlibs:Depends=//p')

# The programs load these only when they need them, so dpkg-shlibdeps cannot see them.
fields[loaded]=$(dpkg-query -W -f '${Depends}\n' libzip-dev libexpat1-dev libsqlite3-dev |
  grep -oE '\blib(zip|expat|sqlite3-)[0-9]+' | xargs | sed 's| |, |g')
fields[date]=$(git -C "$here" log -1 --format=%cD 2>/dev/null || date -R)
fields[sources]=$(dpkg-query -W -f '${source:Package} (= ${source:Version}), ' "${built_in[@]}" |
  sed 's/, $//')

# filled FILE: that file of debian/, with its @fields@ filled in.
filled() {
  local text field
  text=$(<"$here/debian/$1")
  for field in "${!fields[@]}"; do text=${text//"@$field@"/"${fields[$field]:?$field}"}; done
  echo "$text"
}
for file in control shlibs triggers; do filled "$file" >"$stage/DEBIAN/$file"; done
filled changelog | gzip -9n >"$docs/changelog.gz"
for script in postinst prerm postrm; do
  install -m 755 "$here/debian/$script.sh" "$stage/DEBIAN/$script"
done
(cd "$stage" && find usr -type f -print0 | sort -z | xargs -0 md5sum >DEBIAN/md5sums)

deb=$output/fairdice_${fields[version]}_${fields[architecture]}.deb
dpkg-deb --root-owner-group --build "$stage" "$deb" >/dev/null
echo "$deb"
