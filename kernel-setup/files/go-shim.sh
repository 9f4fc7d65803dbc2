#!/bin/sh
# The `go` that the kernel sees. Written by kernel-setup.
#
# GoNB runs a bare `go get` in every cell, and that goes to the network even for
# a module that the workspace has. Offline it fails the cell, and online it can
# move gonum past the version in the build cache. So skip it if nothing is missing.
case $* in
"get") GOPROXY=off "$HLBLAB_GO" list -deps . >/dev/null 2>&1 && exit ;;
"get -t") GOPROXY=off "$HLBLAB_GO" list -deps -test . >/dev/null 2>&1 && exit ;;
esac
exec "$HLBLAB_GO" "$@"
