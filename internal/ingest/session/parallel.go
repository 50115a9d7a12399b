package session

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// mostWorkers bounds the memory of the files that are parsed at one time.
const mostWorkers = 4

// InParallel reads each item with a part of r. Results, warnings and the error are in the items' order.
func InParallel[T, R any](r *Session, items []T, read func(r *Session, item T) (R, error)) ([]R, error) {
	results := make([]R, len(items))
	errs := make([]error, len(items))
	parts := make([]*Session, len(items))
	var taken atomic.Int64
	var panicked atomic.Pointer[string]
	var workers sync.WaitGroup
	for range min(len(items), runtime.GOMAXPROCS(0), mostWorkers) {
		workers.Go(func() {
			// The caller's goroutine is where a server recovers from a panic.
			defer func() {
				if cause := recover(); cause != nil {
					panicked.Store(new(fmt.Sprintf("%v\n%s", cause, debug.Stack())))
				}
			}()
			for {
				i := int(taken.Add(1)) - 1
				if i >= len(items) {
					return
				}
				parts[i] = r.Part()
				results[i], errs[i] = read(parts[i], items[i])
				errs[i] = cmp.Or(errs[i], r.Context.Err())
				if errs[i] != nil {
					taken.Store(int64(len(items)))
				}
			}
		})
	}
	workers.Wait()
	if cause := panicked.Load(); cause != nil {
		panic(*cause)
	}
	for _, part := range parts {
		if part == nil {
			break
		}
		r.join(part)
	}
	return results, cmp.Or(errs...)
}
