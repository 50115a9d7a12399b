package pictures

import (
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/singleflight"
)

// cache keeps what was loaded last, because a page asks for many pictures of the same measures. The zero
// value is ready.
type cache[T any] struct {
	loading singleflight.Group
	mutex   sync.Mutex
	// kept has the newest first.
	kept []entry[T]
	idle *time.Timer
}

type entry[T any] struct {
	key string
	// numbers is how many the value holds.
	numbers int
	value   T
}

// get returns the value of a key. Callers that ask at the same time share one load.
func (c *cache[T]) get(key string, numbers int, load func() (T, error)) (T, error) {
	found, err, _ := c.loading.Do(key, func() (any, error) {
		value, isKept := c.find(key)
		if !isKept {
			var err error
			if value, err = load(); err != nil {
				return nil, err
			}
		}
		c.keep(entry[T]{key: key, numbers: numbers, value: value})
		return value, nil
	})
	value, _ := found.(T)
	return value, err
}

func (c *cache[T]) find(key string) (value T, isKept bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if i := slices.IndexFunc(c.kept, func(e entry[T]) bool { return e.key == key }); i >= 0 {
		return c.kept[i].value, true
	}
	return value, false
}

// keep puts an entry first however large it is, and drops the older ones that no longer fit. All go once
// nobody looks, so that a large one does not hold memory that jobs need.
func (c *cache[T]) keep(newest entry[T]) {
	const mostEntries, mostNumbers, patience = 32, 4 << 20, time.Minute
	c.mutex.Lock()
	defer c.mutex.Unlock()
	kept, total := []entry[T]{newest}, 0
	for _, older := range c.kept {
		if older.key != newest.key && total+older.numbers <= mostNumbers && len(kept) < mostEntries {
			kept, total = append(kept, older), total+older.numbers
		}
	}
	c.kept = kept
	if c.idle == nil {
		c.idle = time.AfterFunc(patience, c.clear)
	}
	c.idle.Reset(patience)
}

func (c *cache[T]) clear() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.kept = nil
}
