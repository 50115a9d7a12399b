package jobs

import (
	"context"
	"testing"
	"testing/synctest"

	"github.com/barycenter/barycenter/internal/fault"
)

func TestLargeRequestsTakeTurns(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const total = 10 * unnoticedBytes
		s := NewService(nil, Config{Room: total}, nil)
		request := func() context.Context { return s.WithRoom(t.Context()) }
		first, second := request(), request()
		must(0, Reserve(first, total/2))
		must(0, Reserve(second, total/2))
		must(0, Reserve(request(), unnoticedBytes))
		// Waiting for more would wait for ever.
		must(0, Reserve(first, total))
		if err := Reserve(request(), total/2); !fault.Is(err, fault.Busy) {
			t.Errorf("without room: %v", err)
		}
		Release(first)
		go Release(second)
		if err := Reserve(request(), 2*total); err != nil {
			t.Errorf("a request that needs more than all: %v", err)
		}
	})
}
