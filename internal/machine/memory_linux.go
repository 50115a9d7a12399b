package machine

import (
	"math"
	"syscall"

	"github.com/prometheus/procfs"
)

// processCap returns what ulimit -d and ulimit -v leave for the heap.
func processCap() uint64 {
	data, addresses := syscall.Rlimit{Cur: math.MaxUint64}, syscall.Rlimit{Cur: math.MaxUint64}
	// A limit that cannot be read stays at none.
	_, _ = syscall.Getrlimit(syscall.RLIMIT_DATA, &data), syscall.Getrlimit(syscall.RLIMIT_AS, &addresses)
	return min(data.Cur, addresses.Cur-min(addresses.Cur, reservedAddresses()))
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
