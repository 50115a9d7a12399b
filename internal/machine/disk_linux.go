package machine

import "syscall"

// FreeDisk returns the bytes that are free in a folder, or 0 where the system does not tell.
func FreeDisk(folder string) uint64 {
	var disk syscall.Statfs_t
	if syscall.Statfs(folder, &disk) != nil || disk.Bsize < 0 {
		return 0
	}
	return disk.Bavail * uint64(disk.Bsize)
}
