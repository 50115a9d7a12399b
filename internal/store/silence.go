package store

import (
	"context"
	"sync/atomic"
	"time"
)

// lonePatience is how long one call may go unanswered while others are answered: its connection may be dead.
const lonePatience = 30 * time.Second

// watchdog ends the calls to a database that has gone silent. A fixed deadline would also end those that
// wait their turn, or that are making their way over a slow link.
type watchdog struct {
	// patience is how long the database may answer no call at all.
	patience time.Duration
	// answers counts those to all calls.
	answers atomic.Int64
}

// call is a wait for the database.
type call struct {
	watchdog *watchdog
	answers  atomic.Int64
	end      context.CancelFunc
}

// await returns the context of a call, which its caller must end.
func (w *watchdog) await(ctx context.Context) (context.Context, *call) {
	ctx, end := context.WithCancel(ctx)
	c := &call{watchdog: w, end: end}
	go c.watch(ctx)
	return ctx, c
}

// answered notes that some of the call's answer has come.
func (c *call) answered() {
	c.answers.Add(1)
	c.watchdog.answers.Add(1)
}

// watch ends the call once it, or the whole database, has been silent for too long.
func (c *call) watch(ctx context.Context) {
	patience := c.watchdog.patience
	var own, all silence
	for all.length <= patience && own.length <= max(lonePatience, patience) {
		select {
		case <-ctx.Done():
			return
		case <-time.After(lookInterval):
		}
		own.look(c.answers.Load())
		all.look(c.watchdog.answers.Load())
	}
	c.end()
}

const lookInterval = 500 * time.Millisecond

// silence is how long a count of answers has stood still. It adds up its looks and reads no clock, so that a process
// that was frozen does not blame the database.
type silence struct {
	answers int64
	length  time.Duration
}

func (s *silence) look(answers int64) {
	s.length += lookInterval
	if answers != s.answers {
		*s = silence{answers: answers}
	}
}
