package jobs

import "sync"

// signals wakes the goroutines that wait on a job. The zero value is ready.
type signals struct {
	mutex   sync.Mutex
	waiting map[string]map[chan struct{}]bool
}

func (s *signals) subscribe(id string) (woken <-chan struct{}, unsubscribe func()) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.waiting == nil {
		s.waiting = map[string]map[chan struct{}]bool{}
	}
	if s.waiting[id] == nil {
		s.waiting[id] = map[chan struct{}]bool{}
	}
	channel := make(chan struct{}, 1)
	s.waiting[id][channel] = true
	return channel, func() {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		delete(s.waiting[id], channel)
		if len(s.waiting[id]) == 0 {
			delete(s.waiting, id)
		}
	}
}

// send never waits. A subscriber that has yet to take an earlier signal needs no second one.
func (s *signals) send(id string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for channel := range s.waiting[id] {
		select {
		case channel <- struct{}{}:
		default:
		}
	}
}
