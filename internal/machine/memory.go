// Package machine tells how much memory and disk the program may use.
package machine

import (
	"os"
	"runtime/debug"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// assumedMemory stands in where the system does not tell.
const assumedMemory = 4 << 30

// memory returns the least of the machine's memory, the container's, and the process's own cap.
func memory() int64 {
	bytes, err := memlimit.FromSystem()
	if err != nil {
		bytes = assumedMemory
	}
	if container, err := memlimit.FromCgroup(); err == nil {
		bytes = min(bytes, container)
	}
	return int64(min(bytes, processCap()))
}

// JobMemory returns the bytes that jobs may have: 60% of the memory.
func JobMemory() int64 { return memory() / 10 * 6 }

// RequestMemory returns the bytes in which requests may hold what they draw or send: a quarter of the memory.
func RequestMemory() int64 { return memory() / 4 }

// LimitHeap has the collector work harder from 70% of the memory on, unless the operator has set a limit.
func LimitHeap() {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(memory() / 10 * 7)
	}
}
