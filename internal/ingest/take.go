package ingest

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// indexRange includes both its ends.
type indexRange struct{ first, last int }

// openEnd is the last index of a range such as "10-".
const openEnd = math.MaxInt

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
			return nil, inField("take", wrong("%s is not an index or a range; write it as in 0-9,20", quote(item)))
		}
		ranges = append(ranges, indexRange{first, last})
	}
	return ranges, nil
}

// choose returns the indices, in the file's order, that take and take_labels keep of a file's measures. Labels
// is nil where the file has none.
func (r *reader) choose(total int, labels []string) ([]int, error) {
	ranges, err := parseRanges(r.options.Take)
	if err != nil {
		return nil, err
	}
	wanted := r.options.TakeLabels
	if total == 1 {
		return []int{0}, nil
	}
	if len(wanted) > 0 && labels == nil {
		return nil, wrong("take_labels is set, but this file has no labels; send its file of labels with it").settledBy("take_labels")
	}
	var chosen []int
	seen := map[string]int{}
	for i := range total {
		rank := i
		if len(wanted) > 0 {
			if !slices.Contains(wanted, labels[i]) {
				continue
			}
			rank = seen[labels[i]]
			seen[labels[i]]++
		}
		if len(ranges) == 0 || slices.ContainsFunc(ranges, func(s indexRange) bool { return s.first <= rank && rank <= s.last }) {
			chosen = append(chosen, i)
			if err := r.limits.checkMeasures(len(chosen)); err != nil {
				return nil, inField("take", err)
			}
		}
	}
	for _, label := range wanted {
		if seen[label] == 0 {
			return nil, wrong("no measure has the label %s; change take_labels", quote(label)).settledBy("take_labels")
		}
		total = min(total, seen[label])
	}
	return chosen, checkRanges(ranges, total)
}

func checkRanges(ranges []indexRange, total int) error {
	for _, s := range ranges {
		if s.first >= total || s.last >= total && s.last != openEnd {
			return wrong("take asks for more than the %s there are; indices run from 0 to %d", count(total, "measure"), total-1).settledBy("take")
		}
	}
	return nil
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
			name = part(file, strconv.Itoa(i))
		}
		if entries[k], err = read(i, name); err != nil {
			return nil, inFile(name, err)
		}
		if labels != nil {
			entries[k].Label = labels[i]
		}
	}
	return entries, nil
}
