package web

import (
	"os"
	"runtime/debug"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// assumedMemory stands in where the system does not tell.
const assumedMemory = 4 << 30

// machineMemory returns the least of the machine's memory, the container's, and the process's own cap.
func machineMemory() int64 {
	memory, err := memlimit.FromSystem()
	if err != nil {
		memory = assumedMemory
	}
	if container, err := memlimit.FromCgroup(); err == nil {
		memory = min(memory, container)
	}
	return int64(min(memory, processCap()))
}

// limitHeap has the collector work harder before memory runs out, unless the operator has set a limit.
func limitHeap() {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(machineMemory() / 10 * 7)
	}
}
