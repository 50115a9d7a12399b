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

// Pool is a worker pool. Its members are the calling goroutine and its helpers. A nil Pool runs loops on the caller
// alone. One goroutine at a time may use a Pool, and a task may not use the Pool that runs it.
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

// share is the tasks from next to end, which no member has taken yet.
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
	p := &Pool{caller: newSleeper()}
	for range threads - 1 {
		p.helpers = append(p.helpers, newSleeper())
	}
	return p
}

// Size returns the number of tasks that can run at once.
func (p *Pool) Size() int {
	if p == nil {
		return 1
	}
	return len(p.helpers) + 1
}

// Close ends the helpers.
func (p *Pool) Close() {
	p.closed.Store(true)
	for _, h := range p.helpers {
		h.rouse()
	}
}

// Each calls task(0) to task(n−1), in any order, and returns when all have. A task's panic is raised again
// on the caller.
func (p *Pool) Each(n int, task func(i int)) {
	if n <= 1 || p.Size() == 1 {
		for i := range n {
			task(i)
		}
		return
	}
	if !p.started {
		p.started = true
		for h := range p.helpers {
			go p.serve(h + 1)
		}
	}
	members := min(n, p.Size())
	l := &loop{task: task, shares: make([]share, members)}
	for s := range l.shares {
		l.shares[s].next.Store(int64(s * n / members))
		l.shares[s].end = int64((s + 1) * n / members)
	}
	p.current.Store(l)
	for _, h := range p.helpers[:members-1] {
		h.rouse()
	}
	l.work(0)
	p.caller.await(func() bool { return l.finished.Load() == int64(n) })
	l.raise()
}

// Nested is Each for long tasks that can use a pool themselves. A single task gets this one, and several get nil.
func (p *Pool) Nested(n int, task func(i int, pool *Pool)) {
	alone := func(i int) { task(i, nil) }
	size := p.Size()
	hasEveryCore := size > 1 && size == runtime.GOMAXPROCS(0)
	fewUnevenTurns := n > size && n < 3*size && n%size != 0
	switch {
	case n == 1:
		task(0, p)
	case hasEveryCore && fewUnevenTurns:
		// In turns, the last of these would leave cores idle. The runtime can share the cores among all of them.
		together(n, alone)
	default:
		p.Each(n, alone)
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
func (p *Pool) Ranges(n, size int, task func(from, to int)) {
	p.Each((n+size-1)/size, func(i int) { task(i*size, min(n, (i+1)*size)) })
}

// serve is a helper's life: it works on each new loop that has a share for it, until the pool is closed.
func (p *Pool) serve(member int) {
	var l, last *loop
	called := func() bool {
		l = p.current.Load()
		return (l != last && member < len(l.shares)) || p.closed.Load()
	}
	for {
		p.helpers[member-1].await(called)
		if p.closed.Load() {
			return
		}
		l.work(member)
		last = l
		p.caller.rouse()
	}
}

func newSleeper() *sleeper { return &sleeper{wake: make(chan struct{}, 1)} }

// await returns once ready holds. Whoever makes it hold calls rouse afterwards, so one of the two sees the other.
func (s *sleeper) await(ready func() bool) {
	for waits := 0; !ready(); waits++ {
		switch {
		case waits > spinsBeforeYield+yieldsBeforeSleep:
			s.asleep.Store(true)
			if !ready() {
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

// work runs a member's own share, and then what is left of the others'.
func (l *loop) work(member int) {
	for offset := range l.shares {
		s := &l.shares[(member+offset)%len(l.shares)]
		var done int64
		for s.next.Load() < s.end {
			i := s.next.Add(1) - 1
			if i < s.end {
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
