package machine

import (
	"math"
	"syscall"

	"github.com/prometheus/procfs"
)

// processCap returns what ulimit -d and ulimit -v leave for the heap.
func processCap() uint64 {
	addresses := softLimit(syscall.RLIMIT_AS)
	freeAddresses := addresses - min(addresses, reservedAddresses())
	return min(softLimit(syscall.RLIMIT_DATA), freeAddresses)
}

// softLimit counts a limit that cannot be read as none.
func softLimit(resource int) uint64 {
	var limit syscall.Rlimit
	if err := syscall.Getrlimit(resource, &limit); err != nil {
		return math.MaxUint64
	}
	return limit.Cur
}

// reservedAddresses counts what is mapped already, which for Go's runtime is over a gigabyte.
func reservedAddresses() uint64 {
	self, err := procfs.Self()
	if err != nil {
		return 0
	}
	stat, err := self.Stat()
	if err != nil {
		return 0
	}
	return uint64(stat.VirtualMemory())
}
