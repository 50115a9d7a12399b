package restricted

import "github.com/barycenter/barycenter/solver/internal/model"

// slicing lays lists of different lengths side by side, lanes at a time, with little padding.
type slicing struct {
	// place has each list's lane among all lanes.
	place []int32
	// lengths has each slice's number of slots, and firstSlot the number of slots before it, and in all.
	lengths, firstSlot []int32
	// tally is the memory of the counting sort.
	tally []int32
}

// arrange sorts the lists from long to short. Those from index boundary on start a new slice, and are sorted
// apart. Lists of one length keep their order.
func (s *slicing) arrange(lengths []int32, boundary int) {
	s.place = model.Resize(s.place, len(lengths))
	s.lengths = s.lengths[:0]
	s.appendSorted(lengths[:boundary], s.place[:boundary])
	s.appendSorted(lengths[boundary:], s.place[boundary:])
	s.sumSlots()
}

func (s *slicing) appendSorted(lengths, place []int32) {
	longest := int32(0)
	for _, length := range lengths {
		longest = max(longest, length)
	}
	s.tally = model.Resize(s.tally, int(longest)+1)
	clear(s.tally)
	for _, length := range lengths {
		s.tally[length]++
	}
	next := int32(len(s.lengths) * lanes)
	for length := longest; length >= 0; length-- {
		count := s.tally[length]
		s.tally[length] = next
		next += count
		for int32(len(s.lengths)*lanes) < next {
			s.lengths = append(s.lengths, length)
		}
	}
	for list, length := range lengths {
		place[list] = s.tally[length]
		s.tally[length]++
	}
}

func (s *slicing) sumSlots() {
	s.firstSlot = append(s.firstSlot[:0], 0)
	for slice, length := range s.lengths {
		s.firstSlot = append(s.firstSlot, s.firstSlot[slice]+length)
	}
}

func (s *slicing) lanes() int { return len(s.lengths) * lanes }

func (s *slicing) slots() int { return int(s.firstSlot[len(s.lengths)]) }

// first returns where a lane's first entry is, in an array with a number for each lane of each slot. Its other
// entries follow lanes apart.
func (s *slicing) first(place int32) int32 {
	return s.firstSlot[uint32(place)/lanes]*lanes + int32(uint32(place)%lanes)
}

// filled returns n copies of a value, in the memory of s where it fits.
func filled(s []int32, n int, value int32) []int32 {
	s = model.Resize(s, n)
	for at := range s {
		s[at] = value
	}
	return s
}

func zeroed(s []float32, n int) []float32 {
	s = model.Resize(s, n)
	clear(s)
	return s
}

func wholeSlices(n int) int { return (n + lanes - 1) / lanes }
