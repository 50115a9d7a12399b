package task

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// InParallel calls work for each index below n, on every core.
func InParallel(n int, work func(i int)) {
	var taken atomic.Int64
	takeTurns := func() {
		for {
			i := int(taken.Add(1)) - 1
			if i >= n {
				return
			}
			work(i)
		}
	}
	var others sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		others.Go(takeTurns)
	}
	takeTurns()
	others.Wait()
}
