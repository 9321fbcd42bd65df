# shellcheck shell=bash disable=SC2034
# Sorting sbatch options, and cutting an array to the size that the site allows.

# Each kind lists long names, and short ones after a dash.
task_counts=(nodes -N ntasks -n ntasks-per-{node,socket,core,gpu} tasks-per-node nodelist -w nodefile -F)
cpu_counts=(cpus-per-task -c cpus-per-gpu exclusive mincpus)
# Who pays and where jobs may run. All else that a user gives is meant for the array alone.
for_merge_too=(account -A partition -p qos -q reservation clusters -M constraint -C exclude -x wckey comment nice
    mail-user mail-type export export-file chdir -D wait -W)

# Sets `words` to the options with each value joined to its name, so that one word is one option.
join_values() {
    local word
    words=()
    for word in "$@"; do
        if [[ $word == -* || ${#words[@]} == 0 ]]; then
            words+=("$word")
        elif [[ ${words[-1]} == --* ]]; then
            words[-1]+="=$word"
        else
            words[-1]+=$word
        fi
    done
}

# sbatch takes any unambiguous start of a long name.
is_option() { # WORD NAMES...
    local name key=${1%%=*}
    for name in "${@:2}"; do
        if [[ $name == -? ]]; then
            [[ $1 != "$name"* ]] || return 0
        elif [[ $key == "--$name" || (${#key} -ge 5 && --$name == "$key"*) ]]; then
            return 0
        fi
    done
    return 1
}

value_of() { # WORD
    if [[ $1 == --* ]]; then printf %s "${1#*=}"; else printf %s "${1:2}"; fi
}

# The most tasks in one array, which must also be numbered below it.
array_limit() { # [--clusters=NAME]
    { scontrol "$@" show config || true; } | awk '
        /^MaxArraySize/ { size = $3 }
        match($0, /max_array_tasks=[0-9]+/) { tasks = substr($0, RSTART + 16, RLENGTH - 16) + 0 }
        END { if (size == "") size = 1001; print (tasks && tasks < size + 0) ? tasks : size }'
}

# Prints a line for each array that is needed: its first shard, and its tasks counted from that.
split_array() { # INDICES SHARDS LIMIT
    local range ranges from to step first last arrays=()
    IFS=, read -ra ranges <<<"$1"
    for range in "${ranges[@]}"; do
        [[ $range =~ ^([0-9]+)(-([0-9]+)(:([1-9][0-9]*))?)?$ ]] || return 1
        from=$((10#${BASH_REMATCH[1]})) to=$((10#${BASH_REMATCH[3]:-${BASH_REMATCH[1]}})) step=${BASH_REMATCH[5]:-1}
        ((from <= to && to < $2)) || return 1
        while ((from <= to)); do
            first=$((from / $3 * $3))
            last=$((to < first + $3 ? to : first + $3 - 1))
            last=$((last - (last - from) % step))
            arrays[first]+=",$((from - first))-$((last - first)):$step"
            from=$((last + step))
        done
    done
    for first in "${!arrays[@]}"; do
        echo "$first ${arrays[first]#,}"
    done
}
