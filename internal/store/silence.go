package store

import (
	"context"
	"sync/atomic"
	"time"
)

// lonePatience is how long one call may go unanswered while others are answered: its connection may be dead.
const lonePatience = 30 * time.Second

// answers ends the calls to a database that has gone silent. A fixed deadline would also end those that
// wait their turn, or that are making their way over a slow link.
type answers struct {
	patience time.Duration
	count    atomic.Int64
}

// call is a wait for the database.
type call struct {
	all   *answers
	count atomic.Int64
	end   context.CancelFunc
}

// await returns the context of a call, which its caller must end.
func (a *answers) await(ctx context.Context) (context.Context, *call) {
	ctx, end := context.WithCancel(ctx)
	c := &call{all: a, end: end}
	go c.watch(ctx)
	return ctx, c
}

// answered notes that some of the call's answer has come.
func (c *call) answered() {
	c.count.Add(1)
	c.all.count.Add(1)
}

// watch adds up its own looks, so that a process that was frozen does not blame the database.
func (c *call) watch(ctx context.Context) {
	const look = 500 * time.Millisecond
	var own, all int64
	var ownSilence, allSilence time.Duration
	for allSilence <= c.all.patience && ownSilence <= max(lonePatience, c.all.patience) {
		select {
		case <-ctx.Done():
			return
		case <-time.After(look):
		}
		ownSilence, allSilence = ownSilence+look, allSilence+look
		if now := c.count.Load(); now != own {
			own, ownSilence = now, 0
		}
		if now := c.all.count.Load(); now != all {
			all, allSilence = now, 0
		}
	}
	c.end()
}
