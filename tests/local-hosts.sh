#!/usr/bin/env bash
# Four hosts on this machine, each a network namespace with its own name, that live until standard input closes.
#   local-hosts.sh FOLDER
# Prints "ready" once they are up. `FOLDER/enter HOST COMMAND` then runs a command on one, as ssh would. The hosts are
# 10.77.0.1 to 10.77.0.4, named host1 to host4. Their bridge is on the host `switch`, with the ports port1 to port4.
# Nothing is added to the machine's own network. It must run as root.
set -euo pipefail
folder=$(realpath -m "$1") holders=()
mkdir -p "$folder"

cat >"$folder/enter" <<'ENTER'
#!/usr/bin/env bash
folder=$(dirname "$(realpath "$0")") host=${1/#10.77.0./host}
TMPDIR=$folder/$host exec nsenter --target "$(cat "$folder/$host.pid")" --net --uts -- bash -c "${*:2}"
ENTER
chmod +x "$folder/enter"

# A namespace lives as long as a process in it, so what runs on the hosts ends with them.
stop() {
    local holder process own
    for holder in "${holders[@]}"; do
        own=$(readlink "/proc/$holder/ns/net") || continue
        [[ $own != "$(readlink /proc/$$/ns/net)" ]] || continue
        for process in /proc/[0-9]*; do
            [[ ! $process/ns/net -ef /proc/$holder/ns/net || $process == "/proc/$holder" ]] || kill -KILL "${process#/proc/}"
        done
        kill -KILL "$holder"
    done 2>/dev/null
}
trap 'stop || true' EXIT

add_host() {
    mkdir "$folder/$1"
    unshare --net --uts sleep 3600 </dev/null >/dev/null 2>&1 &
    holders+=($!)
    echo $! >"$folder/$1.pid"
    for _ in {1..600}; do
        if [[ $(cat "/proc/$!/comm") == sleep ]]; then
            "$folder/enter" "$1" "hostname $1 && ip link set lo up"
            return
        fi
        sleep 0.05
    done
    return 1
}

add_host switch
"$folder/enter" switch "ip link add bridge0 type bridge && ip link set bridge0 up"
for number in 1 2 3 4; do
    add_host "host$number"
    "$folder/enter" switch "ip link add port$number type veth peer name eth0 netns ${holders[-1]} &&
        ip link set port$number master bridge0 up"
    "$folder/enter" "host$number" "ip address add 10.77.0.$number/24 dev eth0 && ip link set eth0 up"
done
echo ready
cat >/dev/null
