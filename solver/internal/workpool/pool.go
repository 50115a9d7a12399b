// Package workpool runs loops on several cores, with a hand-over cheap enough for loops of a few microseconds.
package workpool

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// A waiting goroutine spins, then yields to other goroutines, and at last sleeps. Waking a core can take as long
// as several iterations of the LP, so the yields last some milliseconds.
const (
	spinsBeforeYield  = 4000
	yieldsBeforeSleep = 20_000
)

// Pool is the calling goroutine and its helpers. A nil Pool runs loops on the caller alone. One goroutine
// at a time may use a Pool, and a task may not use the Pool that runs it.
type Pool struct {
	current atomic.Pointer[loop]
	closed  atomic.Bool
	caller  *sleeper
	helpers []*sleeper
	started bool
}

// sleeper is a member's way to wait.
type sleeper struct {
	asleep atomic.Bool
	wake   chan struct{}
}

// loop is one call of Each. Every member starts on a share of its own, so that repeated loops find their data
// in that core's cache, and then takes what is left of the others'.
type loop struct {
	task     func(int)
	shares   []share
	finished atomic.Int64
	failure  atomic.Pointer[string]
}

type share struct {
	next atomic.Int64
	end  int64
	_    [48]byte // a cache line each
}

// New returns a pool of the given size, or of every core if that is 0. Close it after use.
func New(threads int) *Pool {
	if cores := runtime.GOMAXPROCS(0); threads <= 0 || threads > cores {
		threads = cores
	}
	t := &Pool{caller: newSleeper()}
	for range threads - 1 {
		t.helpers = append(t.helpers, newSleeper())
	}
	return t
}

// Size returns the number of tasks that can run at once.
func (t *Pool) Size() int {
	if t == nil {
		return 1
	}
	return len(t.helpers) + 1
}

// Close ends the helpers.
func (t *Pool) Close() {
	t.closed.Store(true)
	for _, h := range t.helpers {
		h.rouse()
	}
}

// Each calls task(0) to task(n−1), in any order, and returns when all have. A task's panic is raised again
// on the caller.
func (t *Pool) Each(n int, task func(i int)) {
	if n <= 1 || t.Size() == 1 {
		for i := range n {
			task(i)
		}
		return
	}
	if !t.started {
		t.started = true
		for h := range t.helpers {
			go t.serve(h + 1)
		}
	}
	members := min(n, t.Size())
	l := &loop{task: task, shares: make([]share, members)}
	for s := range l.shares {
		l.shares[s].next.Store(int64(s * n / members))
		l.shares[s].end = int64((s + 1) * n / members)
	}
	t.current.Store(l)
	for _, h := range t.helpers[:members-1] {
		h.rouse()
	}
	l.work(0)
	t.caller.await(func() bool { return l.finished.Load() == int64(n) })
	l.raise()
}

// Nested is Each for long tasks that can use a pool themselves. A single task gets this one, and several get nil.
func (t *Pool) Nested(n int, task func(i int, pool *Pool)) {
	alone := func(i int) { task(i, nil) }
	switch size := t.Size(); {
	case n == 1:
		task(0, t)
	case size > 1 && size == runtime.GOMAXPROCS(0) && n > size && n < 3*size && n%size != 0:
		// In turns, the last of these would leave cores idle. The runtime can share the cores among all of them.
		together(n, alone)
	default:
		t.Each(n, alone)
	}
}

// together is Each with a goroutine for every task.
func together(n int, task func(i int)) {
	l := &loop{task: task}
	var running sync.WaitGroup
	for i := range n {
		running.Go(func() { l.run(i) })
	}
	running.Wait()
	l.raise()
}

// Ranges calls task on consecutive ranges of the given size that cover 0 to n.
func (t *Pool) Ranges(n, size int, task func(from, to int)) {
	t.Each((n+size-1)/size, func(i int) { task(i*size, min(n, (i+1)*size)) })
}

func (t *Pool) serve(member int) {
	var l, last *loop
	called := func() bool {
		l = t.current.Load()
		return (l != last && member < len(l.shares)) || t.closed.Load()
	}
	for t.helpers[member-1].await(called); !t.closed.Load(); t.helpers[member-1].await(called) {
		l.work(member)
		last = l
		t.caller.rouse()
	}
}

func newSleeper() *sleeper { return &sleeper{wake: make(chan struct{}, 1)} }

// await returns once ready holds. Whoever makes it hold calls rouse afterwards, so one of the two sees the other.
func (s *sleeper) await(ready func() bool) {
	for waits := 0; !ready(); waits++ {
		switch {
		case waits > spinsBeforeYield+yieldsBeforeSleep:
			if s.asleep.Store(true); !ready() {
				<-s.wake
			}
			s.asleep.Store(false)
		case waits > spinsBeforeYield:
			runtime.Gosched()
		}
	}
}

func (s *sleeper) rouse() {
	if !s.asleep.Load() {
		return
	}
	select {
	case s.wake <- struct{}{}:
	default:
	}
}

func (l *loop) work(member int) {
	for offset := range l.shares {
		s := &l.shares[(member+offset)%len(l.shares)]
		var done int64
		for s.next.Load() < s.end {
			if i := s.next.Add(1) - 1; i < s.end {
				l.run(int(i))
				done++
			}
		}
		if done > 0 {
			l.finished.Add(done)
		}
	}
}

// raise panics if a task did.
func (l *loop) raise() {
	if failure := l.failure.Load(); failure != nil {
		panic(*failure)
	}
}

func (l *loop) run(i int) {
	defer func() {
		if cause := recover(); cause != nil {
			report := fmt.Sprintf("%v\n\n%s", cause, debug.Stack())
			l.failure.CompareAndSwap(nil, &report)
		}
	}()
	l.task(i)
}
