//go:build !linux

package machine

// FreeDisk returns the bytes that are free in a folder, or 0 where the system does not tell.
func FreeDisk(string) uint64 { return 0 }
