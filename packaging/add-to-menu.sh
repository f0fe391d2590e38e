#!/bin/sh
# Adds the PulseBench in this folder to the current user's application menu. Run it again after moving the folder.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$data/applications" "$data/icons/hicolor/scalable/apps"
cp "$here/pulsebench.svg" "$data/icons/hicolor/scalable/apps/"
# A desktop entry escapes these characters twice: once as a string, and once as a quoted argument.
program=$(printf '%s' "$here/pulsebench" | sed -e 's/[\\"`$]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
{
    grep -v '^Exec=' "$here/pulsebench.desktop"
    printf 'Exec="%s" %%f\n' "$program"
} > "$data/applications/pulsebench.desktop"
echo "PulseBench is in the application menu."
