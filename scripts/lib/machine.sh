# shellcheck shell=bash
# What the scripts need to know about, and install on, the machine. Source this file.

die() {
  echo "${0##*/}: $*" >&2
  exit 1
}

is_debian_12() {
  grep -qsx 'ID=debian' /etc/os-release && grep -qsx 'VERSION_ID="12"' /etc/os-release
}

is_installed() {
  [[ $(dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null) == installed* ]]
}

# install_missing PACKAGE...
# Installs the Debian packages that are not there yet. Prints only to standard error.
install_missing() {
  local package missing=() as_root=()
  for package in "$@"; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0

  is_debian_12 || die "packages can be installed on Debian 12 only, and these are missing:
  ${missing[*]}
Install their equivalents, then build with 'cmake --preset default && cmake --build build'."
  if ((EUID != 0)); then
    command -v sudo >/dev/null ||
      die "there is no sudo. As root, run: apt-get install ${missing[*]}"
    as_root=(sudo)
  fi

  echo "Installing ${missing[*]}" >&2
  local apt_get=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive
    apt-get -q -o DPkg::Lock::Timeout=300)
  # One unreachable source fails the update, though the others may have all we need.
  "${apt_get[@]}" update >&2 </dev/null || echo "Going on with the package lists at hand." >&2
  "${apt_get[@]}" install -y --no-install-recommends "${missing[@]}" >&2 </dev/null ||
    die "could not install ${missing[*]}"
}

# Each Open MPI process looks up the machine's name, and may wait seconds for a name server that does
# not know it, as in a chroot without /etc/hosts. Call this once nothing more is to be downloaded.
skip_futile_name_lookups() {
  getent ahosts "$HOSTNAME" >/dev/null || export RES_OPTIONS=attempts:0
}

# at_most LIMIT VALUE: the smaller of the two, and at least 1.
at_most() {
  local value=$(($2 < $1 ? $2 : $1))
  echo $((value > 1 ? value : 1))
}

# Hardware threads that this process may use, within a container's CPU quota.
usable_threads() {
  local threads quota='' period=''
  threads=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc)
  if [[ -r /sys/fs/cgroup/cpu.max ]]; then
    read -r quota period </sys/fs/cgroup/cpu.max
  elif [[ -r /sys/fs/cgroup/cpu/cpu.cfs_quota_us ]]; then
    quota=$(</sys/fs/cgroup/cpu/cpu.cfs_quota_us)
    period=$(</sys/fs/cgroup/cpu/cpu.cfs_period_us)
  fi
  if [[ $quota =~ ^[0-9]+$ ]]; then
    threads=$(at_most $((quota / period)) "$threads")
  fi
  echo "$threads"
}

# Physical cores among the usable threads: two ranks on one core share its vector units.
usable_cores() {
  local cores
  cores=$({ lscpu --parse=core,socket 2>/dev/null || true; } | sed '/^#/d' | sort -u | wc -l)
  ((cores > 0)) || cores=$(usable_threads)
  at_most "$(usable_threads)" "$cores"
}

# Available memory in bytes, within a container's limit.
usable_memory() {
  local bytes file limit
  bytes=$(($(sed -n 's/^MemAvailable: *\([0-9]*\) kB$/\1/p' /proc/meminfo) * 1024))
  for file in /sys/fs/cgroup/memory.max /sys/fs/cgroup/memory/memory.limit_in_bytes; do
    [[ -r $file ]] || continue
    limit=$(<"$file")
    if [[ $limit =~ ^[0-9]+$ ]]; then bytes=$(at_most "$limit" "$bytes"); fi
  done
  echo "$bytes"
}

# Compilers to run at once. A file that includes Trilinos takes up to 2 GB.
compile_jobs() {
  at_most "$(usable_threads)" $(($(usable_memory) / 2000000000))
}
