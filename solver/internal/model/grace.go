package model

import (
	"context"
	"time"
)

// grace is how long work may go on after a solve was told to stop, to turn its state into a barycenter.
const grace = 600 * time.Millisecond

// WithGrace returns a context that ends a moment after ctx does.
func WithGrace(ctx context.Context) (context.Context, context.CancelFunc) {
	late, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(grace, cancel) })
	return late, func() {
		stop()
		cancel()
	}
}
