package store

import (
	"context"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

const testPatience = 5 * time.Second

// checkEndsAfter makes a call that gets no answer, and wants it ended at the first look past a limit.
func checkEndsAfter(t *testing.T, w *watchdog, limit time.Duration) {
	t.Helper()
	start := time.Now()
	ctx, _ := w.await(t.Context())
	<-ctx.Done()
	if took := time.Since(start); took != limit+lookInterval {
		t.Errorf("the call ended after %v, want %v", took, limit+lookInterval)
	}
}

func TestSilenceEndsAllCallsTogether(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		w := &watchdog{patience: testPatience}
		var group sync.WaitGroup
		for range 3 * poolSize {
			group.Go(func() { checkEndsAfter(t, w, testPatience) })
		}
		group.Wait()
	})
}

func TestACallWaitsLongerWhileOthersAreAnswered(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		w := &watchdog{patience: testPatience}
		ctx, other := w.await(t.Context())
		defer other.end()
		go answerEverySecond(ctx, other)
		checkEndsAfter(t, w, lonePatience)
		time.Sleep(lonePatience)
		if ctx.Err() != nil {
			t.Error("a call that gets answers was ended")
		}
	})
}

func answerEverySecond(ctx context.Context, c *call) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(time.Second):
			c.answered()
		}
	}
}
