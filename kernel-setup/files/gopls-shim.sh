#!/bin/sh
# The `gopls` that the kernel sees. Written by kernel-setup.
#
# A GoNB that crashes or is killed leaves its gopls running, with hundreds of
# megabytes. This one exits once it has had no client for a minute.
case ${1-} in
-listen) set -- -listen.timeout=1m "$@" ;;
esac
exec "$(dirname "$0")/../bin/gopls" "$@"
