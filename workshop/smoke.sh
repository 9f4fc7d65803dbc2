#!/usr/bin/env bash
# Tests a built workshop image, with the network off.
# Usage: workshop/smoke.sh [IMAGE]        (default: hlblab)
# It uses $ENGINE, or else the first of docker, podman and buildah that has the image.
set -euo pipefail
image=${1:-hlblab}
workshop=/opt/hlblab/src/workshop
home=/home/jovyan
stranger=54321:54321 # A UID and GID that the image has never heard of.

fail() {
	echo "FAILED: $*" >&2
	exit 1
}

engine=
for candidate in ${ENGINE:-docker podman buildah}; do
	if "$candidate" inspect --type image "$image" >/dev/null 2>&1; then
		engine=$candidate
		break
	fi
done
[ -n "$engine" ] || fail "none of '${ENGINE:-docker podman buildah}' runs and has the image '$image'"

# configured FIELD prints the image's Entrypoint or Cmd.
configured() {
	local config=.Config
	[ "$engine" != buildah ] || config=.OCIv1.Config
	"$engine" inspect --type image --format "{{range $config.$1}}{{.}} {{end}}" "$image"
}
read -ra entrypoint <<<"$(configured Entrypoint)"
read -ra server <<<"$(configured Cmd)"

# run [OPTION...] -- COMMAND... runs COMMAND through the entrypoint of a new container.
run() {
	local options=(--env TINI_SUBREAPER=1) container status=0
	while [ "$1" != -- ]; do
		options+=("$1")
		shift
	done
	shift
	if [ "$engine" != buildah ]; then
		"$engine" run --rm --network none "${options[@]}" "$image" "$@"
		return
	fi
	# buildah skips the entrypoint, and its chroot isolation keeps the host's network.
	container=$(buildah from --pull-never "$image")
	unshare --net sh -c 'ip link set lo up && exec "$@"' sh \
		buildah run --network host "${options[@]}" "$container" -- "${entrypoint[@]}" "$@" || status=$?
	buildah rm "$container" >/dev/null
	return $status
}

scratch=$(mktemp -d)
mkdir -m 777 "$scratch/home"
mkdir -m 555 "$scratch/locked"
mkdir -m 755 "$scratch/upgrade" "$scratch/upgrade/notebooks"
mounted=(--user "$stranger" --volume "$scratch/home:$home:z")
clean_up() {
	# Only their owner can delete the files in the mounted home.
	run "${mounted[@]}" -- find "$home" -mindepth 1 -delete 2>/dev/null || true
	rm -rf "$scratch"
}
trap clean_up EXIT

echo "== $image under $engine: the default user"
[ "$(run -- id -u)" = 1000 ] || fail "the entrypoint executes its arguments as UID 1000"
run -- python $workshop/check_image.py all "${server[@]}"

echo "== An arbitrary UID"
run --user "$stranger" -- python $workshop/check_image.py tour "${server[@]}"

echo "== An arbitrary UID, with an empty folder mounted as its home"
run "${mounted[@]}" -- python $workshop/check_image.py tour "${server[@]}"

echo "== Edits"
tour=notebooks/00-tour.ipynb
run "${mounted[@]}" -- sh -c "echo mine >$tour"
[ "$(run "${mounted[@]}" -- cat $tour)" = mine ] || fail "an edit survives a restart"
echo "ok: an edit survives a restart"

for file in $tour README.md; do
	echo '{"cells": [], "metadata": {}, "nbformat": 4, "nbformat_minor": 5}' >"$scratch/upgrade/$file"
	chmod 644 "$scratch/upgrade/$file"
done
after=$(run "${mounted[@]}" --volume "$scratch/upgrade:/opt/hlblab/handout:z" -- cat $tour README.md)
[ "$after" = "mine"$'\n'"$(cat "$scratch/upgrade/README.md")" ] || fail "an upgrade keeps edits and renews the rest"
echo "ok: an upgrade keeps edits and renews the rest"

refusal=$(run --user "$stranger" --volume "$scratch/locked:$home:z" -- true 2>&1) && fail "an unwritable home is refused"
[[ $refusal == *"cannot write to $home"* ]] || fail "an unwritable home is explained: $refusal"
echo "ok: an unwritable home is refused and explained"

echo "== Binder's command"
run -- python $workshop/check_image.py tour jupyter notebook --ip=0.0.0.0 --port=8888 --no-browser

echo "All checks passed."
