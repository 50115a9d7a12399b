package task

import (
	"regexp"
	"strconv"

	"github.com/barycenter/barycenter/internal/fault"
)

// mostInRanges keeps a short text from growing into a long list. The solver takes no more values of t.
const mostInRanges = 100

var (
	// rangeStart tells a range, even a broken one, from a negative number.
	rangeStart = regexp.MustCompile(`^\d+[-–]`)
	wholeRange = regexp.MustCompile(`^(\d+)[-–](\d+)$`)
	spacedDash = regexp.MustCompile(`\s*[-–]\s+`)
)

// appendRange adds a whole number to a list, or all those of a range such as 1-3.
func appendRange(list []int, field, text string) ([]int, error) {
	ends := []string{text, text}
	if match := wholeRange.FindStringSubmatch(text); match != nil {
		ends = match[1:]
	}
	first, firstErr := strconv.Atoi(ends[0])
	last, lastErr := strconv.Atoi(ends[1])
	switch {
	case firstErr != nil || lastErr != nil:
		return list, fault.New(fault.Invalid, field,
			"%s cannot be read; give a whole number, or a range with both its ends, as in 1-3,5", Quote(text))
	case last < first:
		return list, fault.New(fault.Invalid, field, "the range %s runs backwards; write %d-%d", text, last, first)
	case last > first && last-first >= mostInRanges-len(list):
		return list, fault.New(fault.Invalid, field,
			"with the range %s there are more than %d values; give fewer", text, mostInRanges)
	}
	for step := range last - first + 1 {
		list = append(list, first+step)
	}
	return list, nil
}
