package task

import (
	"sort"

	"github.com/barycenter/barycenter/solver/transport"
)

// pieceArcs is the most arcs that Plans hands over at once.
const pieceArcs = 1 << 16

// Plans gives a result's plans a piece at a time, since they may be too large to hold. It sees their arcs as one list,
// plan after plan, which is held or stored in blocks.
type Plans struct {
	// spans says which arcs of the whole list each plan has.
	spans []span
	// blockAt returns the block that holds an arc, and the index of the block's first arc.
	blockAt func(arc int) (transport.Plan, int, error)
}

// span is the arcs from one index up to another.
type span struct{ from, to int }

func spansOf(lengths []int) []span {
	spans := make([]span, len(lengths))
	arcs := 0
	for i, length := range lengths {
		spans[i] = span{arcs, arcs + length}
		arcs += length
	}
	return spans
}

// PlansOf wraps plans that are in memory.
func PlansOf(plans []transport.Plan) Plans {
	lengths := make([]int, len(plans))
	for i, plan := range plans {
		lengths[i] = len(plan.Mass)
	}
	spans := spansOf(lengths)
	return Plans{spans, func(arc int) (transport.Plan, int, error) {
		i := sort.Search(len(spans), func(i int) bool { return spans[i].to > arc })
		return plans[i], spans[i].from, nil
	}}
}

// PlansInBlocks wraps plans of the given lengths whose arcs are listed one plan after another, and are fetched on
// demand. BlockAt returns a stretch of that list which holds an arc, and the index of the stretch's first arc.
func PlansInBlocks(lengths []int, blockAt func(arc int) (block transport.Plan, first int, err error)) Plans {
	return Plans{spansOf(lengths), blockAt}
}

// Len returns the number of plans.
func (p Plans) Len() int { return len(p.spans) }

// Arcs returns the length of plan i.
func (p Plans) Arcs(i int) int { return p.spans[i].to - p.spans[i].from }

// Each passes plan i to visit in pieces, which it must not change.
func (p Plans) Each(i int, visit func(transport.Plan) error) error {
	return p.within(p.spans[i], visit)
}

// within passes a span's arcs to visit, in pieces that end where a block does.
func (p Plans) within(s span, visit func(transport.Plan) error) error {
	for s.from < s.to {
		block, first, err := p.blockAt(s.from)
		if err != nil {
			return err
		}
		from := s.from - first
		to := min(s.to-first, from+pieceArcs, len(block.Mass))
		piece := transport.Plan{From: block.From[from:to], To: block.To[from:to], Mass: block.Mass[from:to]}
		if err := visit(piece); err != nil {
			return err
		}
		s.from = first + to
	}
	return nil
}

// Whole returns plan i.
func (p Plans) Whole(i int) (transport.Plan, error) { return p.join(p.spans[i]) }

// Stretch returns a part of the list of all arcs, one plan after another.
func (p Plans) Stretch(from, to int) (transport.Plan, error) { return p.join(span{from, to}) }

// join returns a span's arcs as one plan. It copies them only if they come in several pieces.
func (p Plans) join(s span) (whole transport.Plan, err error) {
	arcs := s.to - s.from
	err = p.within(s, func(piece transport.Plan) error {
		if len(piece.Mass) == arcs {
			whole = piece
			return nil
		}
		if whole.Mass == nil {
			whole.From = make([]int, 0, arcs)
			whole.To = make([]int, 0, arcs)
			whole.Mass = make([]float64, 0, arcs)
		}
		whole.From = append(whole.From, piece.From...)
		whole.To = append(whole.To, piece.To...)
		whole.Mass = append(whole.Mass, piece.Mass...)
		return nil
	})
	return whole, err
}

// among gives each of a job's inputs a plan, which is empty unless the input is a member. Nil means all.
func (p Plans) among(members []int, inputs int) Plans {
	if members == nil {
		return p
	}
	spans := make([]span, inputs)
	for i, member := range members {
		spans[member] = p.spans[i]
	}
	return Plans{spans, p.blockAt}
}
