package jobs

import (
	"sync"
	"time"

	"github.com/barycenter/barycenter/internal/store"
)

// turnLasts is how long a job that did not fit stays next in line. That is longer than its ticket takes to come round
// again, once the worker has passed it back to the queue.
const turnLasts = 2 * time.Second

// budget shares out a worker's memory.
type budget struct {
	total int64
	mutex sync.Mutex
	used  int64
	// next is a job that did not fit. Long jobs wait behind it, or smaller ones could keep it out for ever.
	next      string
	nextAsked time.Time
}

// take reserves memory for a job, if it fits now.
func (b *budget) take(ticket store.Ticket, bytes int64) bool {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	isBehind := b.next != ticket.JobID && time.Since(b.nextAsked) < turnLasts
	fits := bytes <= b.total-b.used
	switch {
	case isBehind && (!fits || ticket.Lane == store.Long):
		return false
	case !fits:
		b.next = ticket.JobID
		b.nextAsked = time.Now()
		return false
	case !isBehind:
		// No job is next in line any more.
		b.nextAsked = time.Time{}
	}
	b.used += bytes
	return true
}

func (b *budget) release(bytes int64) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.used -= bytes
}
