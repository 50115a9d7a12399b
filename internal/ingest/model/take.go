package model

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
)

// IndexRange includes both its ends.
type IndexRange struct{ First, Last int }

// OpenEnd is the last index of a range such as "10-".
const OpenEnd = math.MaxInt

// ParseRanges reads the option take, and sorts the ranges by their starts. With none, one range takes everything.
func ParseRanges(take []string) ([]IndexRange, error) {
	var ranges []IndexRange
	for item := range strings.SplitSeq(strings.Join(take, ","), ",") {
		item = strings.TrimSpace(item)
		if item == "" {
			continue
		}
		from, to, isRange := strings.Cut(item, "-")
		first, err := strconv.Atoi(from)
		last := first
		switch {
		case isRange && to == "":
			last = OpenEnd
		case isRange && err == nil:
			last, err = strconv.Atoi(to)
		}
		if err != nil || last < first {
			return nil, decode.InField("take",
				decode.Invalid("%s is not an index or a range; write it as in 0-9,20", decode.Quote(item)))
		}
		ranges = append(ranges, IndexRange{first, last})
	}
	if ranges == nil {
		ranges = []IndexRange{{0, OpenEnd}}
	}
	slices.SortFunc(ranges, func(a, b IndexRange) int { return a.First - b.First })
	return ranges, nil
}
