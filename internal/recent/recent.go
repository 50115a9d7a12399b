// Package recent keeps what was loaded last, because a page brings many requests about the same job.
package recent

import (
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/singleflight"
)

// Cache holds values of up to mostBytes in all, and beside them one value that is larger than that. All go once nobody
// has looked for a while, so that they do not hold memory that jobs need. The zero value is ready.
type Cache[T any] struct {
	loading singleflight.Group
	mutex   sync.Mutex
	// kept has the newest first.
	kept []entry[T]
	idle *time.Timer
}

const (
	mostEntries = 256
	mostBytes   = 32 << 20
	idleLimit   = time.Minute
)

type entry[T any] struct {
	key   string
	bytes int64
	value T
}

func (e entry[T]) isLarge() bool { return e.bytes > mostBytes }

// Get returns the value of a key, which takes about so many bytes. Callers that ask at the same time share one load.
func (c *Cache[T]) Get(key string, bytes int64, load func() (T, error)) (T, error) {
	found, err, _ := c.loading.Do(key, func() (any, error) {
		if value, isKept := c.Find(key); isKept {
			return value, nil
		}
		newest := entry[T]{key: key, bytes: bytes}
		if newest.isLarge() {
			c.drop(entry[T].isLarge)
		}
		value, err := load()
		if err != nil {
			return value, err
		}
		newest.value = value
		c.keep(newest)
		return value, nil
	})
	value, _ := found.(T)
	return value, err
}

// Find returns the value of a key, if it is kept.
func (c *Cache[T]) Find(key string) (value T, isKept bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	i := slices.IndexFunc(c.kept, func(e entry[T]) bool { return e.key == key })
	if i < 0 {
		return value, false
	}
	found := c.kept[i]
	copy(c.kept[1:], c.kept[:i])
	c.kept[0] = found
	c.idle.Reset(idleLimit)
	return found.value, true
}

// keep adds an entry, and drops the oldest of those that no longer fit.
func (c *Cache[T]) keep(newest entry[T]) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	var kept []entry[T]
	var smallBytes int64
	for _, e := range slices.Insert(c.kept, 0, newest) {
		switch {
		case e.isLarge() && !slices.ContainsFunc(kept, entry[T].isLarge):
			kept = append(kept, e)
		case smallBytes+e.bytes <= mostBytes && len(kept) < mostEntries:
			kept = append(kept, e)
			smallBytes += e.bytes
		}
	}
	c.kept = kept
	if c.idle == nil {
		c.idle = time.AfterFunc(idleLimit, c.dropAll)
	}
	c.idle.Reset(idleLimit)
}

func (c *Cache[T]) dropAll() { c.drop(func(entry[T]) bool { return true }) }

func (c *Cache[T]) drop(unwanted func(entry[T]) bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.kept = slices.DeleteFunc(c.kept, unwanted)
}
