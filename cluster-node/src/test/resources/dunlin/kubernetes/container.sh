#!/bin/sh
# Makes a container's file system and becomes its command. It runs in a mount namespace of its own, so no mount outlives it.
# Arguments: ROOT ro|rw [SOURCE TARGET ro|rw]... -- COMMAND...
set -eu
root=$1
root_mode=$2
shift 2

bind() {
  if [ -d "$1" ]; then
    mkdir -p "$root$2"
  elif [ ! -e "$root$2" ]; then
    touch "$root$2"
  fi
  mount --bind -o "$3" "$1" "$root$2"
}

# This machine's programs and libraries stand in for the base image.
mount -t tmpfs -o mode=755 root "$root"
for folder in /bin /etc /lib /lib64 /sbin /usr; do
  [ ! -d $folder ] || bind $folder $folder ro
done
mkdir -p "$root/proc" "$root/dev/shm"
mount -t proc proc "$root/proc"
mount -t tmpfs shm "$root/dev/shm"
ln -s /proc/self/fd "$root/dev/fd"
for device in null zero random urandom; do
  bind /dev/$device /dev/$device rw
done

while [ "$1" != -- ]; do
  bind "$1" "$2" "$3"
  shift 3
done
shift
mount -o "remount,bind,$root_mode" "$root"
# As under a real runtime, it has a session of its own. Linux shares processors among sessions, so one pod starves no other.
exec setsid chroot "$root" "$@"
