package machine

import "syscall"

// FreeDisk returns the bytes that are free in a folder, where the system tells.
func FreeDisk(folder string) (bytes int64, known bool) {
	var disk syscall.Statfs_t
	err := syscall.Statfs(folder, &disk)
	if err != nil || disk.Blocks == 0 {
		return 0, false
	}
	const plenty = 1 << 60 // This keeps the answer within an int64.
	return int64(min(disk.Bavail*uint64(disk.Bsize), plenty)), true
}
