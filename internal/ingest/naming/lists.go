package naming

import (
	"slices"
	"strconv"
)

// IsInteger reports whether text is a whole number in plain digits.
func IsInteger(text string) bool {
	_, err := strconv.Atoi(text)
	return err == nil
}

// AllAre reports whether every name passes a test.
func AllAre(names []string, holds func(string) bool) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return !holds(name) })
}

// CountsFromZero reports whether names are 0, 1, 2, ….
func CountsFromZero(names []string) bool {
	for i, name := range names {
		if n, err := strconv.Atoi(name); err != nil || n != i {
			return false
		}
	}
	return true
}

// HasRepeats reports whether a text occurs twice.
func HasRepeats(cells []string) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(cells)))) < len(cells)
}
