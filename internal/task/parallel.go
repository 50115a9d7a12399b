package task

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// InParallel calls work for each index below n, on every core.
func InParallel(n int, work func(i int)) {
	var next atomic.Int64
	share := func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			work(i)
		}
	}
	var helpers sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		helpers.Go(share)
	}
	share()
	helpers.Wait()
}
