// Package query reads the parameters of a URL's query, and says what is wrong with one.
package query

import (
	"cmp"
	"math"
	"net/url"
	"strconv"

	"github.com/barycenter/barycenter/internal/fault"
)

// Unbounded is the most of a number that has no upper limit.
const Unbounded = math.MaxInt32

// Int reads a whole number from least to most. A missing one is fallback.
func Int(values url.Values, name string, fallback, least, most int) (int, error) {
	text := values.Get(name)
	if text == "" {
		return fallback, nil
	}
	n, err := strconv.Atoi(text)
	switch {
	case err == nil && least <= n && n <= most:
		return n, nil
	case most == Unbounded:
		return 0, fault.New(fault.Invalid, name, "give a whole number from %d", least)
	default:
		return 0, fault.New(fault.Invalid, name, "give a whole number from %d to %d", least, most)
	}
}

// Bool reads true or false. A missing one is false.
func Bool(values url.Values, name string) (bool, error) {
	truth, err := strconv.ParseBool(cmp.Or(values.Get(name), "false"))
	if err != nil {
		return false, fault.New(fault.Invalid, name, "give true or false")
	}
	return truth, nil
}
