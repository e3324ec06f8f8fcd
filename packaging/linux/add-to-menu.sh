#!/bin/sh
# Adds this copy of MetaPVA to the current user's menu, and opens .metapva files with it.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}

install -D -m 644 "$here/metapva.svg" "$data/icons/hicolor/scalable/apps/metapva.svg"
install -D -m 644 "$here/metapva.xml" "$data/mime/packages/metapva.xml"
mkdir -p "$data/applications"
{
    grep -v '^Exec=' "$here/metapva.desktop"
    printf 'Exec="%s/metapva" %%f\n' "$here"
} >"$data/applications/metapva.desktop"
if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi
echo "MetaPVA is now in the applications menu."
