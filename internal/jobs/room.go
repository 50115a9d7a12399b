package jobs

import (
	"context"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/barycenter/barycenter/internal/fault"
)

const (
	// unnoticedBytes is what a request may load without waiting for room.
	unnoticedBytes = 4 << 20
	// roomPatience is how long it waits. A slow download may keep its room for hours.
	roomPatience = time.Minute
)

// room shares out the memory in which HTTP requests hold stored measures, to draw or to send them. The memory of
// running jobs is a budget's.
type room struct {
	total int64
	free  *semaphore.Weighted
}

// share is one request's part of the room.
type share struct {
	room  *room
	mutex sync.Mutex
	bytes int64
}

type shareKey struct{}

// WithRoom returns the context of a request whose loads wait until they fit. The caller must Release it.
func (s *Service) WithRoom(ctx context.Context) context.Context {
	return context.WithValue(ctx, shareKey{}, &share{room: &s.room})
}

// Reserve raises a request's share to so many bytes, or to all the room. Only a request that has none waits, so
// no two wait for each other: the first call should cover all that the request will load.
func Reserve(ctx context.Context, bytes int64) error {
	s, isRequest := ctx.Value(shareKey{}).(*share)
	if !isRequest || bytes <= unnoticedBytes {
		return nil
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	bytes = min(bytes, s.room.total)
	if s.bytes > 0 {
		if bytes > s.bytes && s.room.free.TryAcquire(bytes-s.bytes) {
			s.bytes = bytes
		}
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, roomPatience)
	defer cancel()
	if s.room.free.Acquire(ctx, bytes) != nil {
		return fault.New(fault.Busy, "",
			"the server is drawing or sending too many large results at once; try again shortly")
	}
	s.bytes = bytes
	return nil
}

// Release gives back a request's share, once it has let go of what it loaded.
func Release(ctx context.Context) {
	if s, isRequest := ctx.Value(shareKey{}).(*share); isRequest {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.room.free.Release(s.bytes)
		s.bytes = 0
	}
}

// reserveMeasures reserves for measures of so many bytes, and for their stored form beside them.
func reserveMeasures(ctx context.Context, bytes int64) error { return Reserve(ctx, 2*bytes) }
