#!/bin/sh
# Puts the notebooks in ~/work, trusts them, and executes its arguments there.
set -eu
handout=/opt/hlblab/handout
work=$HOME/work

mkdir -p "$work" 2>/dev/null || true
for folder in "$HOME" "$work"; do
	if [ ! -w "$folder" ]; then
		cat >&2 <<-EOF
			hlblab: user $(id -u) cannot write to $folder, so no work could be saved.
			Mount a named volume, or a folder that exists and is yours together with
			--user "\$(id -u):\$(id -g)". See "Troubleshooting" in docs/workshop.md.
		EOF
		exit 1
	fi
done

python "$(dirname "$0")/deliver.py" "$handout" "$work"
# A signature belongs to a notebook's content, so this trusts exact copies only.
python -m nbformat.sign --log-level=ERROR "$handout"/notebooks/*.ipynb >/dev/null ||
	echo "hlblab: the notebooks are not trusted; sliders appear once their cells are run." >&2

cd "$work"
exec "$@"
