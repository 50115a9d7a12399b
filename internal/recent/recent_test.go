package recent

import (
	"errors"
	"testing"
)

func TestTheLatestAreKept(t *testing.T) {
	t.Parallel()
	var c Cache[string]
	isKept := func(key string) bool {
		_, found := c.Find(key)
		return found
	}
	get := func(key string, bytes int64) {
		if value, err := c.Get(key, bytes, func() (string, error) { return key, nil }); value != key {
			t.Errorf("%s has the value %q, %v", key, value, err)
		}
	}
	for _, key := range []string{"a", "b", "a", "c"} {
		get(key, mostBytes/2)
	}
	get("large", 2*mostBytes)
	if !isKept("a") || isKept("b") || !isKept("c") || !isKept("large") {
		t.Errorf("kept %v", c.kept)
	}
	_, err := c.Get("larger", 3*mostBytes, func() (string, error) {
		if isKept("large") {
			t.Error("two large values are held at once")
		}
		return "", errors.ErrUnsupported
	})
	if err == nil || isKept("larger") || !isKept("a") {
		t.Errorf("after a failure: %v, kept %v", err, c.kept)
	}
}
