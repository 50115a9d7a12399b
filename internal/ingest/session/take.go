package session

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/ingest/model"
)

// LongestStack is the most measures that one file may hold to take from. It bounds the memory of their labels.
const LongestStack = 2_000_000

// choose returns the indices, in the file's order, that take and take_labels keep of a file's measures. Labels
// is nil where the file has none.
func (r *Session) choose(total int, labels []string) ([]int, error) {
	if total == 1 {
		return []int{0}, nil
	}
	if total > LongestStack {
		return nil, decode.TooLarge("the file holds more than %s; save a part of it",
			decode.Count(LongestStack, "measure"))
	}
	pools, err := poolsOf(total, labels, r.Options.TakeLabels)
	ranges, rangesErr := model.ParseRanges(r.Options.Take)
	if err := cmp.Or(err, rangesErr); err != nil {
		return nil, err
	}
	var chosen []int
	for _, pool := range pools {
		// next passes over what an earlier range has taken.
		var next int
		for _, s := range ranges {
			if s.First >= len(pool) || s.Last >= len(pool) && s.Last != model.OpenEnd {
				return nil, decode.Invalid("take asks for more than the %s there are; indices run from 0 to %d",
					decode.Count(len(pool), "measure"), len(pool)-1).SettledBy("take")
			}
			end := max(next, min(s.Last, len(pool)-1)+1)
			chosen = append(chosen, pool[max(next, s.First):end]...)
			next = end
		}
	}
	slices.Sort(chosen)
	return chosen, decode.InField("take", r.Limits.CheckMeasures(len(chosen)))
}

// poolsOf returns the lists of indices within which take counts: one for each wanted label, or else one of all.
func poolsOf(total int, labels, wanted []string) ([][]int, error) {
	if len(wanted) == 0 {
		labels = make([]string, total)
		wanted = []string{""}
	}
	if labels == nil {
		return nil, decode.Invalid("take_labels is set, but this file has no labels; send its file of labels with it").
			SettledBy("take_labels")
	}
	byLabel := map[string][]int{}
	for i, label := range labels {
		byLabel[label] = append(byLabel[label], i)
	}
	var pools [][]int
	for _, label := range slices.Compact(slices.Sorted(slices.Values(wanted))) {
		if byLabel[label] == nil {
			return nil, decode.Invalid("no measure has the label %s; change take_labels", decode.Quote(label)).
				SettledBy("take_labels")
		}
		pools = append(pools, byLabel[label])
	}
	return pools, nil
}

// TakeEach reads those of a file's measures that the options keep.
func (r *Session) TakeEach(
	file string, total int, labels []string, read func(i int, name string) (*Entry, error),
) ([]*Entry, error) {
	chosen, err := r.choose(total, labels)
	if err != nil {
		return nil, err
	}
	entries := make([]*Entry, len(chosen))
	for k, i := range chosen {
		name := file
		if total > 1 {
			name = decode.Part(file, strconv.Itoa(i))
		}
		entries[k], err = read(i, name)
		if err != nil {
			return nil, decode.InFile(name, err)
		}
		if labels != nil {
			entries[k].Label = labels[i]
		}
	}
	return entries, nil
}
