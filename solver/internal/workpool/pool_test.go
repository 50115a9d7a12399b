package workpool

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

func TestEachTaskRunsOnce(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	pool := New(0)
	defer pool.Close()
	for round := range 3000 {
		calls := make([]int, round%11)
		pool.Each(len(calls), func(i int) { calls[i]++ })
		for i, count := range calls {
			if count != 1 {
				t.Fatalf("round %d ran task %d %d times", round, i, count)
			}
		}
		if round%1000 == 0 {
			time.Sleep(20 * time.Millisecond) // The helpers fall asleep.
		}
	}
}

func TestAHelpersPanicReachesTheCaller(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	pool := New(2)
	defer pool.Close()
	defer func() {
		if cause := fmt.Sprint(recover()); !strings.HasPrefix(cause, "broken") {
			t.Errorf("recovered %q", cause)
		}
	}()
	// Each task waits for the other, so one of them is on the helper.
	var both sync.WaitGroup
	both.Add(2)
	pool.Each(2, func(int) {
		both.Done()
		both.Wait()
		panic("broken")
	})
}

func TestNestedRunsEveryTaskAndRaisesPanics(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	pool := New(0)
	defer pool.Close()
	for n := 2; n <= 7; n++ {
		calls := make([]int, n)
		cause := func() (cause string) {
			defer func() { cause = fmt.Sprint(recover()) }()
			pool.Nested(n, func(i int, _ *Pool) {
				calls[i]++
				if i == 1 {
					panic("broken")
				}
			})
			return ""
		}()
		if !strings.HasPrefix(cause, "broken") || slices.Min(calls) != 1 || slices.Max(calls) != 1 {
			t.Errorf("%d tasks ran %v times, and raised %q", n, calls, cause)
		}
	}
}
