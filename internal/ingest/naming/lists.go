package naming

import (
	"slices"
	"strconv"
)

func IsInteger(text string) bool {
	_, err := strconv.Atoi(text)
	return err == nil
}

func AllAre(names []string, holds func(string) bool) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return !holds(name) })
}

func CountsFromZero(names []string) bool {
	for i, name := range names {
		if n, err := strconv.Atoi(name); err != nil || n != i {
			return false
		}
	}
	return true
}

func HasRepeats(cells []string) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(cells)))) < len(cells)
}
