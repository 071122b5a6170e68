#!/bin/bash
# An exec: meter that reads the simulated panel, and logs its questions in the file "asked".
#   --stall-after N   then writes its pid in "stalled", and answers no more
#   --stall-in-flicker   the same, at the second reading of flicker
#   --quit-after N    then exits
#   --filter JQ       changes each reading; it sees $gray, and $checking
#   --before N CODE   runs shell code before that reading
#   --before-check CODE   the same, when luminance follows flicker, which is the station's check
set -euo pipefail

stall_after=-1 stall_in='' quit_after=-1 filter='' before=0 code='' check_code=''
while [ $# != 0 ]; do
	case $1 in
	--stall-after) stall_after=$2 ;;
	--stall-in-flicker) stall_in="flicker flicker" && shift && continue ;;
	--quit-after) quit_after=$2 ;;
	--filter) filter=$2 ;;
	--before) before=$2 code=$3 && shift ;;
	--before-check) check_code=$2 ;;
	esac
	shift 2
done

: >asked
n=0 last='' checking=false
while read -r what gray; do
	if [ "$n" = "$stall_after" ] || [ "$last $what" = "$stall_in" ]; then
		echo $$ >stalled
		exec cat 3>&1 >/dev/null
	fi
	[ "$n" != "$quit_after" ] || exit 5
	n=$((n + 1))
	[ "$n" != "$before" ] || eval "$code"
	if [ "$last $what" = "flicker luminance" ]; then
		checking=true
		eval "$check_code"
	fi
	last=$what
	echo "$what $gray" >>asked
	reading=$(busctl call org.gammacal1 /org/gammacal1/panel/main org.gammacal1.Simulator \
		Measure su "$what" "$gray")
	if [ -n "$filter" ]; then
		jq --argjson checking "$checking" --argjson gray "$gray" "$filter" <<<"${reading#d }"
	else
		echo "${reading#d }"
	fi
done
