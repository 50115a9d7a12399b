//go:build !linux

package machine

// FreeDisk returns the bytes that are free in a folder, where the system tells.
func FreeDisk(string) (bytes int64, known bool) { return 0, false }
