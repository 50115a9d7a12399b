package web

import (
	"math"
	"syscall"
)

// processCap returns what ulimit -d allows.
func processCap() uint64 {
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_DATA, &limit) != nil {
		return math.MaxUint64
	}
	return limit.Cur
}
