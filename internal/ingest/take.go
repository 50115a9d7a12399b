package ingest

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
)

// indexRange includes both its ends.
type indexRange struct{ first, last int }

// openEnd is the last index of a range such as "10-".
const openEnd = math.MaxInt

// longestStack is the most measures that one file may hold to take from. It bounds the memory of their labels.
const longestStack = 2_000_000

// parseRanges sorts the ranges by their starts.
func parseRanges(take []string) ([]indexRange, error) {
	var ranges []indexRange
	for item := range strings.SplitSeq(strings.Join(take, ","), ",") {
		if item = strings.TrimSpace(item); item == "" {
			continue
		}
		from, to, isRange := strings.Cut(item, "-")
		first, err := strconv.Atoi(from)
		last := first
		switch {
		case isRange && to == "":
			last = openEnd
		case isRange && err == nil:
			last, err = strconv.Atoi(to)
		}
		if err != nil || last < first {
			return nil, decode.InField("take", decode.Invalid("%s is not an index or a range; write it as in 0-9,20", decode.Quote(item)))
		}
		ranges = append(ranges, indexRange{first, last})
	}
	if ranges == nil {
		ranges = []indexRange{{0, openEnd}}
	}
	slices.SortFunc(ranges, func(a, b indexRange) int { return a.first - b.first })
	return ranges, nil
}

// choose returns the indices, in the file's order, that take and take_labels keep of a file's measures. Labels
// is nil where the file has none.
func (r *reader) choose(total int, labels []string) ([]int, error) {
	if total == 1 {
		return []int{0}, nil
	}
	if total > longestStack {
		return nil, decode.TooLarge("the file holds more than %s; save a part of it", decode.Count(longestStack, "measure"))
	}
	pools, err := poolsOf(total, labels, r.options.TakeLabels)
	ranges, rangesErr := parseRanges(r.options.Take)
	if err = cmp.Or(err, rangesErr); err != nil {
		return nil, err
	}
	var chosen []int
	for _, pool := range pools {
		// next passes over what an earlier range has taken.
		var next int
		for _, s := range ranges {
			if s.first >= len(pool) || s.last >= len(pool) && s.last != openEnd {
				return nil, decode.Invalid("take asks for more than the %s there are; indices run from 0 to %d", decode.Count(len(pool), "measure"), len(pool)-1).SettledBy("take")
			}
			end := max(next, min(s.last, len(pool)-1)+1)
			chosen, next = append(chosen, pool[max(next, s.first):end]...), end
		}
	}
	slices.Sort(chosen)
	return chosen, decode.InField("take", r.limits.checkMeasures(len(chosen)))
}

// poolsOf returns the lists of indices within which take counts: one for each wanted label, or else one of all.
func poolsOf(total int, labels, wanted []string) ([][]int, error) {
	if len(wanted) == 0 {
		labels, wanted = make([]string, total), []string{""}
	}
	if labels == nil {
		return nil, decode.Invalid("take_labels is set, but this file has no labels; send its file of labels with it").SettledBy("take_labels")
	}
	byLabel := map[string][]int{}
	for i, label := range labels {
		byLabel[label] = append(byLabel[label], i)
	}
	var pools [][]int
	for _, label := range slices.Compact(slices.Sorted(slices.Values(wanted))) {
		if byLabel[label] == nil {
			return nil, decode.Invalid("no measure has the label %s; change take_labels", decode.Quote(label)).SettledBy("take_labels")
		}
		pools = append(pools, byLabel[label])
	}
	return pools, nil
}

// takeEach reads those of a file's measures that the options keep.
func (r *reader) takeEach(file string, total int, labels []string, read func(i int, name string) (*entry, error)) ([]*entry, error) {
	chosen, err := r.choose(total, labels)
	if err != nil {
		return nil, err
	}
	entries := make([]*entry, len(chosen))
	for k, i := range chosen {
		name := file
		if total > 1 {
			name = decode.Part(file, strconv.Itoa(i))
		}
		if entries[k], err = read(i, name); err != nil {
			return nil, decode.InFile(name, err)
		}
		if labels != nil {
			entries[k].Label = labels[i]
		}
	}
	return entries, nil
}
